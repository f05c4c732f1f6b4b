"""What the manual quotes of the reproduction."""

from apwb_paper.article.results import Results
from apwb_paper.manual import number, percent
from apwb_paper.settings import ROOT


def numbers() -> dict[str, object]:
    results = Results(ROOT)
    values, claims, claim = results.beside_paper(), results.made_by("paper"), results.claim
    gases = results.table("hyperbolic_stability")
    stiffer = gases[gases.epsilon < gases.epsilon.max()]
    rippled = stiffer[stiffer.epsilon == stiffer.epsilon.max()]
    momentum = results.table("hyperbolic_momentum")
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
        "gap_4b": percent(claim("fig4b-similar")["value"]),
        "gap_8b": percent(claim("fig8-comparable-q")["value"]),
        "lead": number(claim("lead-when-not-stiff")["value"], digits=3),
        "momentum_coarse": percent(momentum.share.iloc[0]),
        "momentum_fine": percent(momentum.share.iloc[-1]),
        "window_12": " and ".join(" to ".join(each) for each in window.stretches) or "none",
    }
