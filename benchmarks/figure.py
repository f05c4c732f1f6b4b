"""The benchmark's figures: error against time in each race, and the cost of a step."""

import math
from string import ascii_uppercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb_paper.style import BLUE, GREEN, GREY, ORANGE, VERMILION, panels
from benchmarks.races import line, plane
from benchmarks.report import races_in, rows, targets

PURPLE, SKY = "#CC79A7", "#56B4E9"
_HOLLOW = {"markerfacecolor": "none", "linestyle": ":"}
_PYCLAW = {"color": VERMILION, "marker": "^", "linestyle": "--"}
_ANUGA = {"color": PURPLE, "marker": "D", "linestyle": "--"}
#: In the legend's order.
LOOKS: dict[str, dict[str, Any]] = {
    "staggered": {"color": GREEN, "marker": "s", "linestyle": "-."},
    "ap-wb": {"color": BLUE, "marker": "o"},
    "NumPy": {"color": "black", "marker": "+", "linestyle": ":"},
    "porous-medium": {"color": SKY, "marker": "x"},
    "py-pde": {"color": ORANGE, "marker": "v", "linestyle": ":"},
    "landlab": {"color": BLUE, "marker": "x", "linestyle": ":"},
    "PyClaw": _PYCLAW,
    "PyClaw, split": _PYCLAW,
    "PyClaw, unsplit": _PYCLAW | _HOLLOW,
    "PyClaw, WENO": _PYCLAW | {"marker": "*", "linestyle": "-"},
    "ANUGA": _ANUGA,
    "ANUGA, unified": _ANUGA | _HOLLOW,
    "no friction": {"color": "black", "marker": "o"},
    "stiff friction": {"color": GREY, "marker": "+", "linestyle": "--"},
}


def _decades(low: float, high: float) -> tuple[float, float]:
    """A range with at least two powers of ten, so that its scale can be read."""
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    return (low, high) if last - first > 2 else (10.0**first, 10.0**last)


def _draw_races(axes: Any, data: pd.DataFrame) -> None:
    for panel, (_, race, runs) in zip(axes.flat, races_in(data), strict=False):
        for name, own in runs.groupby("contender"):
            panel.loglog(own.value, own.error, label=name, **LOOKS[name])
        for error in targets(race, runs):
            panel.axhline(error, color=GREY, linewidth=0.5, label="target error")
        panel.set(title=race.title, xlabel="seconds", ylabel=r"relative $L^1$ error")
        panel.set(xlim=_decades(*panel.get_xlim()), ylim=_decades(*panel.get_ylim()))


def _finish(picture: Figure) -> Figure:
    """Letter the panels, and give them one legend."""
    entries: dict[str, Any] = {}
    letters = iter(ascii_uppercase)
    for panel in picture.axes:
        lines, names = panel.get_legend_handles_labels()
        entries |= dict(zip(names, lines, strict=True))
        if not lines:
            panel.axis("off")
            continue
        _letter(panel, next(letters))
        panel.tick_params(which="minor", labelbottom=False, labelleft=False)
    entries = dict(sorted(entries.items(), key=lambda entry: [*LOOKS, entry[0]].index(entry[0])))
    names = ["ap-wb in NumPy" if name == "NumPy" else name for name in entries]
    picture.legend(entries.values(), names, loc="outside upper center", ncols=4)
    return picture


def _letter(panel: Axes, letter: str) -> None:
    title = "".join(panel.get_title(side) for side in ("left", "center"))
    panel.set_title(f"({letter})  {title}", fontsize=8.5)


def one_dimension(data: pd.DataFrame) -> Figure:
    picture, axes = panels(3, 4, height=9.4)
    _draw_races(axes, data[data.part.isin(line.RACES)])
    by_gamma = rows(data, part="cell-cost", quantity="ns per cell-step").groupby("gamma")
    for panel, (gamma, costs) in zip(axes[-1], by_gamma, strict=False):
        for name, own in rows(costs, problem="waves").groupby("contender"):
            panel.loglog(own.cells, own.value, label=name, **LOOKS[name])
        limit = rows(costs, contender="arithmetic limit").value.item()
        panel.axhline(limit, color=GREY, linewidth=1, linestyle="--", label="arithmetic limit")
        title = f"Cost of a step, γ = {gamma:g}"
        panel.set(title=title, xlabel="cells", ylabel="ns per cell-step")
    return _finish(picture)


def two_dimensions(data: pd.DataFrame) -> Figure:
    picture, axes = panels(3, 2, height=5.2)
    _draw_races(axes, data[data.part.isin(plane.RACES)])
    panel = axes[-1, -1]
    for name, own in rows(data, part="scaling", quantity="ns per cell-step").groupby("problem"):
        panel.semilogx(own.cells, own.value, label=name, **LOOKS[name])
    panel.set(title="Cost of our step", xlabel="cells", ylabel="ns per cell-step", ylim=(0, None))
    return _finish(picture)
