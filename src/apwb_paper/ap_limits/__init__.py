"""Section 5.1: Sod's problem under gravity, with no stiffness and in both limits (Figs. 1, 2)."""

from apwb_paper.ap_limits import claims, figures, runs
from apwb_paper.ap_limits.settings import ApLimits
from apwb_paper.experiment import Experiment, Plot

EXPERIMENT = Experiment(
    "ap_limits",
    ApLimits,
    runs.plan,
    claims=claims.claims,
    plots=[
        Plot(
            "fig01_sod",
            figures.sod,
            number="Fig. 1",
            caption="Sod's problem under gravity at ε = 1, by {scheme}: density (A) and momentum "
            "(B) on a coarse and a fine mesh.",
            shows={"topic": "non-stiff"},
        ),
        Plot(
            "fig02_limits",
            figures.limits,
            number="Fig. 2",
            caption="The stiff Sod problem by {scheme}, beside a solver of the limit equation: "
            "porous-medium (A) and upwind transport (B).",
            shows={"mesh": "stiff"},
        ),
        Plot(
            "extra/hyperbolic_momentum",
            figures.hyperbolic_momentum,
            caption="What Fig. 2B does not show: the momentum (A) and the velocity (B) of "
            "{scheme} in the hyperbolic limit, beside those of the limit equation.",
            shows={"topic": "hyperbolic"},
        ),
    ],
)
