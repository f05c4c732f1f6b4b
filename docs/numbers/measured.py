"""What the manual quotes of the comparison with laboratory data."""

import pandas as pd

from apwb_paper.manual import grid, number, percent, stored

SETS = {
    "synolakis": "[A solitary wave on a beach](#a-solitary-wave-on-a-beach)",
    "sill": "[A dam break over a sill](#a-dam-break-over-a-sill)",
    "composite_a": "[The composite beach](#the-composite-beach)",
    "monai": "[Monai valley](#monai-valley)",
    "conical_island": "[The conical island](#the-conical-island)",
}
#: From the benchmark's run2a.txt, in metres.
ISLAND_RUN_UPS = {
    "270°": ("Facing the wave", 0.032),
    "0°": ("The flank of gauge 16", 0.0217),
    "180°": ("The other flank", 0.0213),
    "90°": ("Behind", 0.0225),
}


def _range(misfits: pd.Series) -> str:
    return f"{percent(misfits.min())} to {percent(misfits.max())}"


def _table(rows: pd.DataFrame) -> object:
    profiles = rows.name.str.startswith("t =").all()
    unit = "" if profiles else " (m)"
    return grid(
        ["Time" if profiles else "Gauge", "Misfit", f"Measured peak{unit}", f"Our peak{unit}"],
        [
            [r.name, percent(r.misfit), f"{r.measured_peak:#.3g}", f"{r.computed_peak:#.3g}"]
            for r in rows.itertuples()
        ],
    )


def numbers() -> dict[str, object]:
    misfits, levels = stored("docs/measured/misfits.csv"), stored("docs/measured/run_ups.csv")
    runs = dict(iter(misfits.groupby("run")))
    steep = misfits[misfits.run.isin(["composite_b", "composite_c"])]
    island = levels[levels.run == "conical_island"].set_index("place").level
    return {
        **{name: _table(rows) for name, rows in runs.items()},
        **{f"{name}_misfits": _range(rows.misfit) for name, rows in runs.items()},
        **{f"{r.run}_run_up": number(r.level) for r in levels.itertuples()},
        "misfits": _range(misfits[misfits.run.isin(SETS)].misfit),
        "summary": grid(
            ["Experiment", "Misfit"], [[SETS[name], _range(runs[name].misfit)] for name in SETS]
        ),
        "composite_lowest_peak": percent(1 - (steep.computed_peak / steep.measured_peak).min()),
        "island_run_ups": grid(
            ["Side", "Measured (m)", "Ours (m)"],
            [[side, number(m), number(island[at])] for at, (side, m) in ISLAND_RUN_UPS.items()],
        ),
    }
