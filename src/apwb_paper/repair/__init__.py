"""Our repair of the paper's scheme, and the growth of waves that shows why it needs one."""

from pathlib import Path

from apwb.plotting import growth
from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.repair import errors, figures, runs
from apwb_paper.repair.settings import Repair

EXPERIMENT = Experiment(
    "repair",
    Repair,
    runs.plan,
    complete=runs.complete,
    data=[Path(growth.__file__)],
    tables=[
        Table(
            "repair",
            errors.side_by_side,
            caption="Errors of ap-wb and of our repair: the largest drift from the true "
            "equilibrium; on the problem of Fig. 2B, the overshoot, and the relative errors of the "
            "momentum and of the front's travel; the L1 error of a drifting sine; and the "
            "relative L1 distance from the porous-medium solver in Fig. 2A. "
            "A blank is a breakdown.",
        ),
        Table(
            "stability",
            errors.unstable_points,
            caption="At how many points of its stability map each scheme is unstable.",
            shows={"topic": "map"},
        ),
    ],
    plots=[
        Plot(
            "extra/repair",
            figures.before_and_after,
            caption="The paper's scheme and our repair. Density (A) and velocity (B) on the "
            "problem of Fig. 2B at ε = {ours.drawn_epsilon}, beside the limit's, whose density is "
            "by an upwind solver. Drift from the true equilibrium in φ = sin(2πx), by "
            "T = {ours.rest_t_end} (C).",
        ),
        Plot(
            "extra/stability_map",
            figures.growth_maps,
            caption="The largest growth of a Fourier mode in a step, about a uniform flow in "
            "φ = x with γ = {ours.map_gamma} on {ours.map_cells} cells. Each scheme has its "
            "default wave speed and step.",
            shows={"topic": "map"},
        ),
    ],
)
