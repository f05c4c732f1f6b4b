"""The figures of the `physical` experiment, in evidence/."""

from string import ascii_uppercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb_paper.physical.errors import exact
from apwb_paper.physical.swashes import KIND_NAMES
from apwb_paper.records import Records
from apwb_paper.style import CIRCLES, GREEN, REFERENCE, legend_above, panels

WATER, GROUND = "#CFE5F3", "#D9CBB4"
COMPUTED = {"color": GREEN, "linewidth": 2.2, "alpha": 0.75, "label": "staggered"}
EXACT = REFERENCE | {"linewidth": 0.6, "label": "exact"}


def swashes(runs: Records) -> Figure:
    runs = runs.where(topic="swashes")
    figure, axes = panels(4, -(-len(runs) // 4), height=8.2)
    for panel, run in zip(axes.flat, runs, strict=False):
        bed = np.asarray(run["bed"])
        floor = bed.min() - 0.06 * ((bed + run.rho).max() - bed.min())
        panel.fill_between(run.x, floor, bed, color=GROUND, linewidth=0, label="bed")
        panel.fill_between(run.x, bed, bed + run.rho, color=WATER, linewidth=0, label="water")
        for depth, look in ((run.rho, COMPUTED | {"linewidth": 1.6}), (exact(run), EXACT)):
            panel.plot(run.x, np.where(depth > 1e-6 * depth.max(), bed + depth, np.nan), **look)
        panel.set(xlim=run["domain"], ylim=(floor, None))
        panel.set_title(f"{run['choice']}  {KIND_NAMES[run['kind']]}", size=9)
        panel.ticklabel_format(style="plain")
        panel.tick_params(labelsize=8)
    figure.supxlabel("$x$ (m)", size=10)
    figure.supylabel("level (m)", size=10)
    return legend_above(figure)


def _beside_exact(axes: Axes, x: np.ndarray, values: np.ndarray, known: np.ndarray) -> None:
    every = max(len(x) // 40, 1)
    axes.plot(x, values, color=GREEN, markevery=every, label="staggered", **CIRCLES)
    axes.plot(x, known, label="closed form", **REFERENCE)


def closed_forms(runs: Records) -> Figure:
    figure, (pipe, front, slope) = panels(3, height=2.6)
    run = runs.one(problem="pipeline")
    to_megapascals = run["kappa"] / 1e6
    _beside_exact(pipe, run.x / 1e3, to_megapascals * run.rho, to_megapascals * exact(run))
    pipe.set(xlabel="$x$ (km)", ylabel="pressure (MPa)")

    run = runs.one(problem="rough_front")
    front.fill_between(run.x, -0.05 * run.rho.max(), 0, color=GROUND, linewidth=0)
    front.fill_between(run.x, 0, run.rho, color=WATER, linewidth=0)
    _beside_exact(front, run.x, run.rho, exact(run))
    front.set(xlabel="$x$ (m)", ylabel="level (m)", ylim=(-0.05 * run.rho.max(), None))

    run = runs.one(problem="rain_on_a_slope")  # too thin to see over its bed
    slope.fill_between(run.x, 0, 1e3 * run.rho, color=WATER, linewidth=0)
    _beside_exact(slope, run.x, 1e3 * run.rho, 1e3 * exact(run))
    slope.set(xlabel="$x$ (m)", ylabel="depth (mm)", ylim=(0, None))

    titles = "gas pipeline", "front on a dry bed", "rain on a steep slope"
    for panel, letter, title in zip(figure.axes, ascii_uppercase, titles, strict=False):
        panel.set_title(f"({letter})  {title}")
    return legend_above(figure)
