"""What the manual quotes of the reproduction."""

import pandas as pd

from apwb_paper.article.results import Results
from apwb_paper.manual import grid, number, percent
from apwb_paper.settings import ROOT

ROUND_OFF = 1e-12


def _repair(errors: pd.DataFrame) -> str:
    """The worst of each measure, for the paper's scheme and for the repair."""
    front = errors[errors.measure == "overshoot"].epsilon
    stiff = f"ε from {number(front.max())} to {number(front.min())}"
    names = {
        "drift from rest": "Drift from the true equilibrium",
        "overshoot": f"Final overshoot on the problem of Fig. 2B, for {stiff}",
        "momentum": "Relative L¹ error of the momentum there",
        "parabolic limit": "Relative L¹ distance from the parabolic limit, in Fig. 2A",
        "smooth wave": "L¹ error of a smooth wave in the hyperbolic limit",
    }

    def worst(values: pd.Series) -> str:
        if values.max() < ROUND_OFF:
            return "round-off"
        return number(values.max()) + ", or breaks down" * bool(values.isna().any())

    by_measure = errors.groupby("measure")
    rows = (
        [name, *(worst(by_measure.get_group(key)[scheme]) for scheme in ("ap_wb", "repaired"))]
        for key, name in names.items()
    )
    return grid(["Measure", "`ap-wb`", "`ap-wb-repaired`"], rows)


def numbers() -> dict[str, object]:
    results = Results(ROOT)
    values, claims, claim = results.beside_paper(), results.made_by("paper"), results.claim
    gases = results.table("hyperbolic_stability")
    stiffer = gases[gases.epsilon < gases.epsilon.max()]
    rippled = stiffer[stiffer.epsilon == stiffer.epsilon.max()]
    momentum = results.table("hyperbolic_momentum")
    repair = results.table("repair")
    window = results.scans("fig12a-meshes", "fig12b-oscillates", "fig12b-survives")[0]
    return {
        "table_values": len(values),
        "tolerance": percent(results.tolerance),
        "round_off": number(values.gap[values.off > results.tolerance].max(), "up"),
        "claims": len(claims),
        "claims_hold": sum(each.holds for each in claims),
        "claims_fail": sum(each.fails for each in claims),
        "claims_depend": sum(each.depends for each in claims),
        "claims_untested": sum(each.untested for each in claims),
        "claims_narrow": len(results.narrow()),
        "unstable_epsilon": number(rippled.epsilon.max()),
        "unstable_density": number(rippled.max_rho.min(), "down"),
        "gap_2b": percent(claim("fig2b-agreement")["high"]),
        "gap_4a": percent(claim("fig4a-similar")["high"]),
        "latest_4b": results.scans("fig4b-similar")[0].stretches[0][-1],
        "gap_12a": percent(claim("fig12a-meshes")["high"]),
        "lead": percent(abs(claim("lead-when-not-stiff")["value"] - 1)),
        "repair": _repair(repair),
        "repair_gammas": ", ".join(map(number, repair.gamma.unique())),
        "repair_travel": percent(repair[repair.measure == "travel"].repaired.max(), "up"),
        "momentum_coarse": percent(momentum.share.iloc[0]),
        "momentum_fine": percent(momentum.share.iloc[-1]),
        "window_12": " and ".join(" to ".join(each) for each in window.stretches) or "none",
    }
