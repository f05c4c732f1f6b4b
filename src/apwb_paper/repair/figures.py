import numpy as np
from matplotlib.figure import Figure

from apwb.physics.model import velocity
from apwb.plotting.growth import add_growth_key, draw_growth
from apwb_paper.ap_limits.hyperbolic import slope
from apwb_paper.records import Records
from apwb_paper.repair.runs import REPAIRED
from apwb_paper.style import (
    DEVIATION,
    ORANGE,
    REFERENCE,
    SCHEMES,
    Look,
    label,
    legend_above,
    number,
    panels,
)

_LOOKS: dict[str, Look] = {
    "ap-wb": SCHEMES["ap-wb"] | {"linewidth": 0.9},
    REPAIRED: {"color": ORANGE, "linestyle": "--", "linewidth": 2, "label": REPAIRED},
    "transport": REFERENCE | {"label": "the limit"},
}


def before_and_after(runs: Records) -> Figure:
    figure, (density, speed, drift) = panels(3)
    for scheme, look in _LOOKS.items():
        run = runs.one(topic="drawn", scheme=scheme)
        density.plot(run.x, run.rho, **look)
        is_limit = scheme == "transport"
        speed.plot(run.x, slope(run) if is_limit else velocity(run.rho, run.q), **look)
        for resting in runs.where(topic="rest", scheme=scheme)[:1]:
            drift.plot(resting.x, resting.deviation, **look)
    title = rf"$\varepsilon = {number(run['epsilon'])}$, $\beta = {run['beta']:g}$"
    label(density, "A", title, r"$\rho$")
    label(speed, "B", title, "$u$")
    at_rest = rf"at rest, $\gamma = {resting['gamma']:g}$, $\varepsilon = {resting['epsilon']:g}$"
    label(drift, "C", at_rest, DEVIATION)
    return legend_above(figure)


def growth_maps(runs: Records) -> Figure:
    figure, axes = panels(len(runs), height=2.7, sharey=True)
    for panel, letter, run in zip(axes, "ABC", runs, strict=True):
        epsilons, betas, excess = (np.array(run[key]) for key in ("epsilons", "betas", "excess"))
        draw_growth(panel, epsilons, betas, excess)
        panel.set_xticks(panel.get_xticks()[::2], panel.get_xticklabels()[::2])
        panel.set_title(f"({letter})  {run.name}")
        panel.label_outer()
    add_growth_key(figure, axes, unjudged=any(np.isnan(run["excess"]).any() for run in runs))
    return figure
