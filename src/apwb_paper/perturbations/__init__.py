"""Section 5.2: a small bump on an equilibrium (Figs. 3, 4, 9 and 10)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.perturbations import claims, errors, figures, runs
from apwb_paper.perturbations.settings import Perturbations

_BUMP = (
    "A bump of height ζ on the %s equilibrium at ε = 1, by {scheme} and non-wb, with a converged "
    "reference. Panel C magnifies B, and adds the bump's initial shape. "
)
_GIVEN = (
    "The paper gives γ = {paper.isentropic_gamma}, N = {paper.cells} and "
    "T = {paper.isentropic_t_end}."
)

EXPERIMENT = Experiment(
    "perturbations",
    Perturbations,
    runs.plan,
    claims=claims.claims,
    plots=[
        Plot(
            "fig03_isothermal_bump",
            figures.both_bumps,
            number="Fig. 3",
            caption=_BUMP % "isothermal"
            + "We chose N = {paper.cells} and T = {ours.isothermal_t_end}, after Fig. 9.",
            shows={"figure": 3},
        ),
        Plot(
            "fig04_isothermal_bump_stiff",
            figures.at_three_times,
            number="Fig. 4",
            caption="The bumps of Fig. 3 at ε = {paper.stiff_epsilon}. We chose N = {paper.cells}, "
            "and T = {ours.stiff_t_end} to fit what the paper says of A and B. We add an earlier "
            "time, T = {ours.early_t_end} (C, D), and that of Fig. 3, T = {ours.isothermal_t_end} "
            "(E, F).",
            shows={"figure": 4},
        ),
        Plot(
            "fig09_isentropic_bump",
            figures.both_bumps,
            number="Fig. 9",
            caption=_BUMP % "isentropic" + _GIVEN,
            shows={"figure": 9},
        ),
        Plot(
            "fig10_isentropic_bump_stiff",
            figures.both_bumps,
            number="Fig. 10",
            caption="The bumps of Fig. 9 at ε = {paper.stiff_epsilon}. " + _GIVEN,
            shows={"figure": 10},
        ),
    ],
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
