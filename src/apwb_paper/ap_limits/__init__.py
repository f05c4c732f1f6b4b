"""Section 5.1: Sod's problem under gravity, with no stiffness and in both limits (Figs. 1, 2)."""

from apwb_paper.ap_limits import claims, figures, hyperbolic, runs
from apwb_paper.ap_limits.settings import ApLimits
from apwb_paper.experiment import Experiment, Plot, Table

EXPERIMENT = Experiment(
    "ap_limits",
    ApLimits,
    runs.plan,
    claims=claims.claims,
    tables=[
        Table(
            "hyperbolic_momentum",
            hyperbolic.momentum_table,
            caption="The total momentum of {scheme} in Fig. 2B, as a share of the limit's.",
        ),
        Table(
            "hyperbolic_stability",
            hyperbolic.stability_table,
            caption="The largest final density of {scheme} on the problem of Fig. 2B as ε falls.",
            shows={"topic": "gases"},
        ),
    ],
    plots=[
        Plot(
            "fig01_sod",
            figures.sod,
            number="Fig. 1",
            caption="Sod's problem under gravity at ε = 1 and T = {paper.t_end}, by {scheme}: "
            "density (A) and momentum (B) on a coarse and a fine mesh. We chose γ = {ours.gamma}.",
            shows={"topic": "non-stiff"},
        ),
        Plot(
            "fig02_limits",
            figures.limits,
            number="Fig. 2",
            caption="The stiff Sod problem at T = {paper.t_end} on {paper.cells} cells by "
            "{scheme}, beside a solver of the limit equation: porous-medium (A) and upwind "
            "transport (B). We chose γ = {ours.gamma}, as in Fig. 1.",
            shows={"mesh": "stiff"},
        ),
        Plot(
            "extra/hyperbolic_momentum",
            figures.hyperbolic_momentum,
            caption="What Fig. 2B does not show: the momentum (A) and the velocity (B) of "
            "{scheme} on its mesh and two finer ones, beside those of the upwind solver of the "
            "limit on its mesh. Here γ = {ours.gamma}.",
        ),
        Plot(
            "extra/hyperbolic_instability",
            figures.hyperbolic_instability,
            caption="The problem of Fig. 2B on its {paper.cells} cells by {scheme}, as ε falls "
            "below the paper's {paper.stiff_epsilon}. A run whose density turns negative is "
            "stopped, and drawn as it then is.",
            shows={"topic": "gases"},
        ),
    ],
)
