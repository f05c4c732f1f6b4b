"""Maps of a scheme's largest growth in a step, over ε and β."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from apwb.physics.grid import Array
from apwb.plotting.canvas import add_title, blank_figure

#: The ends of the scale, in growth less 1.
LEAST, MOST = 1e-8, 1e2
# Stable tiles are pale and dotted, and the scale starts far darker, so they differ in grey too.
_COLOURS = ListedColormap(colormaps["inferno_r"](np.linspace(0.22, 0.95, 256)))
_STABLE, _EDGE, _MARK = "#e6f1fa", "#c8c8c8", "#444444"
_MOST_TICKS = 7


def growth_scale() -> ScalarMappable:
    """The colours of growth less 1, which are the same in every map."""
    return ScalarMappable(LogNorm(LEAST, MOST, clip=True), _COLOURS)


def draw_growth(
    axes: Axes, epsilons: Array, betas: Array, excess: Array, title: str = ""
) -> ScalarMappable:
    """A tile for each ε and β, both ascending. `excess[β, ε]` is 0 if stable, NaN if not judged."""
    scale, excess = growth_scale(), np.asarray(excess)
    colours = scale.to_rgba(np.where(excess > 0, excess, LEAST))
    colours[excess == 0], colours[np.isnan(excess)] = to_rgba(_STABLE), to_rgba("white")
    edges = (np.arange(len(values) + 1) - 0.5 for values in (epsilons, betas))
    axes.pcolormesh(*edges, colours, edgecolors=_EDGE, linewidth=min(0.4, 8 / max(excess.shape)))
    size = min(6, 100 / max(excess.shape))
    axes.plot(*np.nonzero(excess.T == 0), ".", color=_MARK, markersize=size / 2, markeredgewidth=0)
    axes.plot(*np.nonzero(np.isnan(excess.T)), "x", color=_MARK, markersize=size)
    axes.set_xticks(*_ticks([_power_of_ten(each) for each in epsilons]))
    axes.set_yticks(*_ticks([f"{each:.3g}" for each in betas]))
    axes.set(xlabel=r"$\varepsilon$", ylabel=r"$\beta$")
    add_title(axes, title)
    return scale


def add_growth_key(figure: Figure, panels: Sequence[Axes], unjudged: bool = False) -> None:
    """One colour bar and one legend for the maps of a figure with a constrained layout."""
    bar = figure.colorbar(growth_scale(), ax=panels, extend="max", pad=0.02)
    bar.set_label("unstable: largest growth − 1")
    dot, cross = (Line2D([], [], marker=mark, color=_MARK, linestyle="") for mark in ".x")
    dot.set(markersize=3, markeredgewidth=0)
    key: dict[str, Any] = {
        "stable: no mode grows": (Patch(facecolor=_STABLE, edgecolor=_EDGE), dot)
    }
    if unjudged:
        key["not judged"] = (Patch(facecolor="white", edgecolor=_EDGE), cross)
    figure.legend(key.values(), key, loc="outside lower center", ncols=2, frameon=False)


def growth_panels(count: int) -> tuple[Figure, list[Axes]]:
    """Panels for `count` maps, three to a row."""
    columns, rows = min(count, 3), -(-count // 3)
    figure = blank_figure((3.9 * columns + 1.1, 3.0 * rows + 0.4))
    return figure, [figure.add_subplot(rows, columns, n + 1) for n in range(count)]


def _ticks(labels: list[str]) -> tuple[list[int], list[str]]:
    """Evenly thinned from the last, which is the value 1 as a rule."""
    stride = -(-len(labels) // _MOST_TICKS)
    places = list(range(len(labels) - 1, -1, -stride))[::-1]
    return places, [labels[n] for n in places]


def _power_of_ten(value: float) -> str:
    digits, power = f"{value:.1e}".split("e")
    if int(power) == 0:
        return f"${value:g}$"
    factor = "" if digits == "1.0" else rf"{float(digits):g}{{\cdot}}"
    return f"${factor}10^{{{int(power)}}}$"
