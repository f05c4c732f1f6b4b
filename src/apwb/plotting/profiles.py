"""Snapshots against x."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.plotting.canvas import DASHES, add_legend, new_figure
from apwb.plotting.quantities import axis_label, quantities, value_label
from apwb.result import Result

_MOST_IN_A_LEGEND = 6
_GROUND, _GROUND_EDGE, _WATER = "#d9c7a7", "#7a6240", "#d6e9f8"


def plot_profiles(
    record: Result, axes: Any, label: str | None, show: str | Iterable[str] | None
) -> Figure:
    if isinstance(axes, str | Path):
        raise CaseError("axes: must be Matplotlib axes; to save, use plot().savefig(path)")
    case, snapshots, shown = record.case, record.snapshots, quantities(record, show)
    panels = np.ravel(new_figure(len(shown))[1] if axes is None else axes)[: len(shown)]
    figure, many = panels[0].figure, len(snapshots) > _MOST_IN_A_LEGEND
    shades = ScalarMappable(
        Normalize(snapshots[0].t, record.t),
        ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 256))),
    )
    for panel, quantity in zip(panels, shown, strict=False):
        for t, rho, q in snapshots:
            words = [label] if label else []
            words += [value_label(case, "t", t)] * (not label or len(snapshots) > 1)
            look = {"linestyle": DASHES[len(panel.lines) % 4], "label": ", ".join(words)}
            shade = {"color": shades.to_rgba(np.array(t))}
            panel.plot(record.x, quantity.against_x(rho, q), **(shade if many else look))
        if quantity.bed is not None and not panel.collections:
            draw_water(panel, record.x, quantity.bed, record.rho)
            draw_ground(panel, record.x, quantity.bed)
        panel.set(xlabel=axis_label(case, "$x$", "x"), ylabel=quantity.label)
    if many:
        figure.colorbar(shades, ax=list(panels), label=axis_label(case, "$t$", "t"))
    else:
        add_legend(panels[0])
    return figure


def plot_together(records: Mapping[str, Result], show: str | Iterable[str] | None) -> Figure:
    """The last snapshot of each, under its name."""
    axes = None
    for name, record in records.items():
        last = replace(record, snapshots=record.snapshots[-1:])
        figure = plot_profiles(last, axes, name.replace("$", r"\$"), show)  # not mathematics
        axes = figure.axes
    return figure


def draw_water(panel: Axes, x: Array, bed: Array, depth: Array) -> Any:
    return panel.fill_between(x, bed, bed + depth, color=_WATER, linewidth=0, zorder=0.5)


def draw_ground(panel: Axes, x: Array, bed: Array) -> None:
    """Fill from the bed down to the foot of the panel. Call it once the water is drawn."""
    foot = bed.min() - 0.08 * (panel.dataLim.height or 1.0)
    ground = panel.fill_between(x, foot, bed, facecolor=_GROUND, edgecolor=_GROUND_EDGE, lw=0.8)
    ground.sticky_edges.x[:], ground.sticky_edges.y[:] = [x[0], x[-1]], [foot]
