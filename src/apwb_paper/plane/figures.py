"""The figures of the `plane` experiment, in evidence/."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from apwb.physics.grid import Array
from apwb.result import ground
from apwb_paper.plane import errors
from apwb_paper.records import Record, Records
from apwb_paper.style import (
    BLUE,
    CIRCLES,
    GREEN,
    GREY,
    REFERENCE,
    VERMILION,
    legend_above,
    number,
    panels,
)

GROUND = "#D9CBB4"


def _looks(count: int) -> list[dict[str, Any]]:
    colours = colormaps["viridis"](np.linspace(0, 0.85, count))
    return [
        {"color": colour, "marker": marker, "markerfacecolor": "none"}
        for colour, marker in zip(colours, cycle("os^vD<>"))
    ]


def orders(runs: Records) -> Figure:
    table = errors.orders(runs)
    figure, axes = panels(3, height=2.9)
    meshes, by_epsilon = np.unique(table.cells), table.groupby("epsilon", sort=False)
    shown = {"error_rho": r"(A)  error in $\rho$", "error_q": "(B)  error in $q$"}
    for panel, (column, title) in zip(axes, (shown | {"steps": "(C)  steps"}).items(), strict=True):
        for (epsilon, rows), look in zip(by_epsilon, _looks(len(by_epsilon)), strict=True):
            label = rf"$\varepsilon = {number(epsilon)}$"
            panel.loglog(rows.cells, rows[column], label=label, **look)
        power, words = (-2, "$N^{-2}$") if column in shown else (1, "$N$")
        guide = (
            0.5 * table[column][table.cells == meshes[-1]].min() * (meshes / meshes[-1]) ** power
        )
        panel.loglog(meshes, guide, linestyle="--", **REFERENCE)
        middle = np.sqrt(meshes[0] * meshes[-1]), np.sqrt(guide[0] * guide[-1])
        panel.annotate(words, middle, (0, -16), textcoords="offset points", ha="center")
        panel.set(title=title, xlabel="$N$")
        panel.set_xticks(meshes, map(str, meshes))
        panel.xaxis.set_minor_locator(NullLocator())
    return legend_above(figure)


def _map(panel: Axes, run: Record, values: Array, colours: str, label: str) -> int:
    """Draw a field. Return the row of cells that is cut, which a dotted line marks."""
    (left, right), (bottom, top) = run["domain"]
    panel.set_facecolor(GROUND)
    image = panel.imshow(values, colours, origin="lower", extent=(left, right, bottom, top), vmin=0)
    panel.figure.colorbar(image, cax=panel.inset_axes((1.04, 0, 0.05, 1)), label=label)
    row = len(values) // 2
    panel.axhline(run.grid.y[row], color=GREY, linestyle=":", linewidth=0.8)
    panel.set(xlabel="$x$ (m)", ylabel="$y$ (m)")
    return row


def bowls(runs: Records) -> Figure:
    figure, axes = panels(2, 2, height=5.2, width_ratios=[1, 1.35])
    for (above, cut), letters, run in zip(axes, ("AB", "CD"), runs, strict=True):
        known = errors.exact(run, run.t)[0]
        film = 1e-3 * known.max()
        row = _map(above, run, np.where(run.rho > film, run.rho, np.nan), "Blues", "depth (m)")
        above.contour(run.x, run.grid.y, known, [film], colors="black", linewidths=0.6)
        above.set_title(f"({letters[0]})  {run['problem']}")

        bed = ground(run.case)[row]
        cut.fill_between(run.x, 1.1 * bed.min(), bed, color=GROUND, linewidth=0)
        times = {"half a period": VERMILION, "one period": BLUE}
        for (t, rho, _), (name, colour) in zip(run.snapshots[1:], times.items(), strict=True):
            computed = CIRCLES | {"color": colour, "markevery": 2, "label": name}
            pairs = (rho, computed), (errors.exact(run, t)[0], REFERENCE | {"label": "exact"})
            for depth, look in pairs:
                cut.plot(run.x, np.where(depth[row] > film, bed + depth[row], np.nan), **look)
        cut.set(xlim=run["domain"][0], ylim=(1.1 * bed.min(), -1.5 * bed.min()))
        cut.set(title=f"({letters[1]})  its surface", xlabel="$x$ (m)", ylabel="level (m)")
    return legend_above(figure)


def vortex(runs: Records) -> Figure:
    runs = Records(sorted(runs, key=lambda run: -run["froude"]))
    figure, (above, cut, cost) = panels(3, height=2.6)
    speeds = [np.hypot(*run.q) / run.rho for run in runs]
    row = _map(above, runs[-1], speeds[-1], "viridis", "")
    above.set_title("(A)  speed (m/s)")

    for n, (run, speed, look) in enumerate(zip(runs, speeds, _looks(len(runs)), strict=True)):
        label = rf"$\mathrm{{Fr}} = {run['froude']:g}$"
        cut.plot(run.x, speed[row], linestyle="none", markevery=(n, len(runs)), label=label, **look)
    depth, q = errors.exact(runs[0], 0)
    cut.plot(runs[0].x, (np.hypot(*q) / depth)[row], label="exact", **REFERENCE)
    cut.set(title="(B)  speed (m/s)", xlabel="$x$ (m)")

    froudes = runs.values("froude")
    explicit = [run.t * np.sqrt(run["gravity"] * run.rho.max()) / run.grid.dx for run in runs]
    cost.loglog(froudes, [run.steps for run in runs], "o-", color=GREEN)
    cost.loglog(froudes, explicit, linestyle="--", **REFERENCE)
    cost.annotate("explicit", (froudes[-1], explicit[-1]), (14, -6), textcoords="offset points")
    cost.annotate("staggered", (froudes[-1], runs[-1].steps), (0, 7), textcoords="offset points")
    cost.set(title="(C)  steps", xlabel="Froude number")
    return legend_above(figure)
