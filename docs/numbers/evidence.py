"""What docs/evidence.md quotes of the experiments `beyond` and `physical`."""

import pandas as pd

from apwb_paper.manual import grid, number, percent, stored

SHALLOW = {
    "stoker": "Dam break on a wet bed (Stoker)",
    "ritter": "Dam break on a dry bed (Ritter)",
    "sampson": "Water sloshing in a bowl, with friction (Sampson)",
    "barenblatt": "A drop spreading in a porous medium (Barenblatt)",
}
CHANNELS = {
    "lake": "Lake at rest",
    "bump": "Steady flow over a bump",
    "macdonald": "Steady flow with friction (MacDonald)",
    "rain": "The same, with rain",
    "jump": "Steady flow with a hydraulic jump",
    "dam_break": "Dam break",
    "bowl": "Sloshing in a bowl (Thacker)",
}
CLOSED_FORMS = {
    "pipeline": "A day of a gas pipeline, from rest to its steady flow",
    "rough_front": "A front that advances over a dry, rough bed",
    "rain_on_a_slope": "Rain on a steep slope",
}


def _finest(table: pd.DataFrame) -> pd.DataFrame:
    return table[table.cells == table.cells.max()]


def _side_by_side() -> str:
    balance, smooth = stored("evidence/beyond_tables.csv"), stored("evidence/beyond_orders.csv")
    steps, front = stored("evidence/beyond_steps.csv"), stored("evidence/beyond_transport.csv")
    columns = {}
    for scheme in ("staggered", "ap-wb"):
        runs, sod, step = (t[t.scheme == scheme] for t in (_finest(smooth), _finest(steps), front))
        columns[scheme] = {
            "Largest drift from rest, in the cases of the paper's tables": number(
                balance.filter(like=scheme.replace("-", "_")).max(axis=None), "up"
            ),
            f"Smooth runs that finish, of {len(runs)}": runs.error_rho.count(),
            "Their median order in ρ": f"{runs.order_rho.median():.2f}",
            "Their least order in ρ": f"{runs.order_rho.min():.2f}",
            "Their least order in q": f"{runs.order_q.min():.2f}",
            f"Most steps on Sod's problem with {sod.cells.max()} cells, at any ε": sod.steps.max(),
            "Overshoot of a front in the transport limit": number(step.overshoot.max()),
            "Error of that front": number(step.error_rho.max()),
        }
    return grid(["", "`staggered`", "`ap-wb`"], pd.DataFrame(columns).itertuples())


def numbers() -> dict[str, object]:
    smooth, rough = stored("evidence/beyond_orders.csv"), stored("evidence/beyond_exact.csv")
    channels, jeans = stored("evidence/physical_swashes.csv"), stored("evidence/beyond_jeans.csv")
    closed = stored("evidence/physical_closed_forms.csv").set_index("problem")
    sheet, finest = (
        _finest(stored("evidence/beyond_sheet.csv")),
        _finest(rough).set_index("problem"),
    )
    errors = channels.groupby("kind").error
    return {
        "side_by_side": _side_by_side(),
        "smooth_cells": int(smooth.cells.max()),
        "least_epsilon": number(smooth.epsilon.min()),
        "added_variation": percent(max(rough.variation_ratio.max() - 1, 0), "up"),
        "shallow": grid(
            ["Problem", f"Error on {rough.cells.max()} cells"],
            ([name, number(finest.error_rho[key])] for key, name in SHALLOW.items()),
        ),
        "channel_count": len(channels),
        "channel_cells": int(channels.cells.max()),
        "channels": grid(
            ["Flow", "Cases", "Largest error"],
            ([n, errors.size()[k], number(errors.max()[k], "up")] for k, n in CHANNELS.items()),
        ),
        "closed_forms": grid(
            ["Problem", "Cells", "Steps", "Error"],
            (
                [name, closed.cells[key], closed.steps[key], number(closed.error[key])]
                for key, name in CLOSED_FORMS.items()
            ),
        ),
        "jeans_error": percent(jeans.error.max(), "up"),
        "jeans_cells": int(jeans.cells.max()),
        "jeans_friction": number(jeans.friction.max()),
        "sheet_error": number(sheet.error_rho.max()),
        "sheet_cells": int(sheet.cells.max()),
        "sheet_energy_rise": number(max(sheet.largest_energy_rise.max(), 0), "up"),
    }
