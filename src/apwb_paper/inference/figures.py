from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb_paper.inference.agreement import PERCENTAGES, exponent, mismatch
from apwb_paper.records import Records
from apwb_paper.style import BLUE, CIRCLES, GREEN, GREY, VERMILION, legend_above, panels

#: Per cent. Five printed digits cannot show less, so smaller mismatches are drawn here.
FLOOR = 1e-4
_MARKERS = ((BLUE, "o"), (GREEN, "s"), (VERMILION, "^"))


def _frame(axes: Axes) -> None:
    axes.axhline(
        PERCENTAGES[0], color=GREY, linewidth=0.6, linestyle=":", label=f"{PERCENTAGES[0]} %"
    )
    axes.set(yscale="log", ylabel="distance from the paper's value, %")


def ladder(runs: Records) -> Figure:
    figure, axes = panels(1, height=3.3)
    rungs, potentials = runs.values("added"), runs.values("potential")
    width = 0.7 / len(potentials)
    for index, potential in enumerate(potentials):
        color, marker = _MARKERS[index % len(_MARKERS)]
        name = potential.replace("**2", "²").replace("*pi*", "π")
        for place, added in enumerate(rungs):
            off = mismatch(runs.where(added=added, potential=potential)).ravel()
            x = place - 0.35 + width * (index + np.linspace(0.15, 0.85, off.size))
            look = CIRCLES | {"color": color, "marker": marker, "label": f"φ = {name}"}
            axes.plot(x, np.maximum(off, FLOOR), **look)
    names = [fill(name if place == 0 else f"+ {name}", 15) for place, name in enumerate(rungs)]
    axes.set_xticks(range(len(rungs)), names)
    axes.set_xlabel("inferred conventions, each added for all cases at once")
    _frame(axes)
    return legend_above(figure)


def against_exponent(runs: Records) -> Figure:
    figure, axes = panels(1, height=3.0)
    table = exponent(runs).sort_values("p")
    axes.plot(table.p, table.worst_percent, "^-", color=VERMILION, label="worst value")
    axes.plot(table.p, table.median_percent.clip(FLOOR), "o--", color=BLUE, label="median")
    axes.set_xlabel(r"$p$ in $a = \max(|u| + \rho^p,\ \phi_x)$")
    _frame(axes)
    return legend_above(figure)
