"""Section 5.2: a small bump on an equilibrium (Figs. 3, 4, 9 and 10)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.perturbations import claims, errors, figures, runs
from apwb_paper.perturbations.settings import Perturbations


def _plots(gas: str, number: int) -> list[Plot]:
    return [
        Plot(
            f"fig{number:02}_{gas}_bump",
            figures.both_bumps,
            number=f"Fig. {number}",
            caption=f"A bump of height ζ on the {gas} equilibrium at ε = 1, by {{scheme}} and "
            "non-wb, with a converged reference. Panel C adds the smaller bump's initial shape.",
            shows={"topic": gas, "regime": "non-stiff"},
        ),
        Plot(
            f"fig{number + 1:02}_{gas}_bump_stiff",
            figures.both_bumps,
            number=f"Fig. {number + 1}",
            caption=f"The bumps of Fig. {number} in the stiff regime.",
            shows={"topic": gas, "regime": "stiff"},
        ),
    ]


EXPERIMENT = Experiment(
    "perturbations",
    Perturbations,
    runs.plan,
    claims=claims.claims,
    plots=[*_plots("isothermal", 3), *_plots("isentropic", 9)],
    tables=[
        Table(
            "bump_errors",
            errors.table,
            caption="L1 errors of {scheme} and non-wb in Figs. 3, 4, 9 and 10, relative to the "
            "converged bump, so that erasing it gives 1. The reference is the staggered scheme on "
            "a fine mesh; the gap is its distance from ap-wb, extrapolated to Δx = 0.",
        )
    ],
)
