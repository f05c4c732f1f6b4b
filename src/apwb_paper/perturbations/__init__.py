"""Section 5.2: a small bump on an equilibrium (Figs. 3, 4, 9 and 10)."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.perturbations import claims, errors, figures, runs
from apwb_paper.perturbations.settings import Perturbations

_BUMP = (
    "A bump of height ζ on the %s equilibrium at ε = 1, by {scheme} and non-wb, with a converged "
    "reference. Panel C magnifies B, and adds the bump's initial shape. "
)
_FITTED = "the wave speed “{conventions.non_wb_wave_speed}” for non-wb, to fit the paper's text."
_GIVEN = (
    "The paper gives γ = {paper.isentropic_gamma}, N = {paper.cells} and "
    "T = {paper.isentropic_t_end}. We chose " + _FITTED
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
            + "We took N = {paper.cells} and T = {ours.isothermal_t_end} from Fig. 9, and chose "
            + _FITTED,
            shows={"figure": 3},
        ),
        Plot(
            "fig04_isothermal_bump_stiff",
            figures.both_bumps,
            number="Fig. 4",
            caption="The bumps of Fig. 3 at ε = {paper.stiff_epsilon}. We chose "
            "T = {ours.stiff_t_end} and " + _FITTED,
            shows={"topic": "isothermal stiff"},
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
        Plot(
            "extra/stiff_bump_later",
            figures.at_later_times,
            caption="The bumps of Fig. 4 by {scheme} and non-wb at T = {ours.early_t_end} (A, B), "
            "and at the time of Fig. 3, T = {ours.isothermal_t_end} (C, D).",
            shows={"figure": 4},
        ),
        Plot(
            "extra/stiff_bump_magnified",
            figures.without_non_wb,
            caption="Fig. 10 without non-wb, which shows how near {scheme} is to the reference.",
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
