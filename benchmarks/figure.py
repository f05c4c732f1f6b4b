"""The benchmark's figure: error against time in each race, and the cost of a step."""

from string import ascii_uppercase
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from apwb_paper.style import BLUE, GREEN, GREY, ORANGE, VERMILION, panels
from benchmarks.report import races_in, rows, value

LOOKS: dict[str, dict[str, Any]] = {
    "ap-wb": {"color": BLUE, "marker": "o"},
    "staggered": {"color": GREEN, "marker": "s", "linestyle": "-."},
    "porous-medium": {"color": "#56B4E9", "marker": "x"},
    "NumPy": {"color": "black", "marker": "+", "linestyle": ":"},
    "PyClaw": {"color": VERMILION, "marker": "^", "linestyle": "--"},
    "py-pde": {"color": ORANGE, "marker": "v", "linestyle": ":"},
}


def figure(data: pd.DataFrame) -> Figure:
    picture, axes = panels(3, 4, height=9)
    letters = iter(ascii_uppercase)
    for panel, (race, runs) in zip(axes.flat, races_in(data), strict=False):
        for name, own in runs.groupby("contender"):
            panel.loglog(own.value, own.error, label=name, **LOOKS[name])
        panel.set_title(f"({next(letters)})  {race.title}", fontsize=8.5)
        panel.set(xlabel="seconds", ylabel=r"relative $L^1$ error")
    by_gamma = rows(data, quantity="ns per cell-step").groupby("gamma")
    for panel, (gamma, costs) in zip(axes[-1], by_gamma, strict=True):
        for name, own in rows(costs, problem="waves").groupby("contender"):
            panel.loglog(own.cells, own.value, label=name, **LOOKS[name])
        limit = value(costs, contender="arithmetic limit")
        panel.axhline(limit, color=GREY, linewidth=0.8, label="arithmetic limit")
        panel.set_title(f"({next(letters)})  Cost of a step, γ = {gamma:g}", fontsize=8.5)
        panel.set(xlabel="$N$", ylabel="ns per cell-step")
    entries: dict[str, Any] = {}
    for panel in axes.flat:
        lines, names = panel.get_legend_handles_labels()
        entries |= dict(zip(names, lines, strict=True))
        panel.margins(x=0.06)
        panel.xaxis.set_minor_formatter(NullFormatter())
        if not lines:
            panel.axis("off")
    axes[-2, -1].legend(entries.values(), entries, loc="center")
    return picture
