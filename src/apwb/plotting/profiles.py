"""Snapshots as curves: against x, or against the distance along a cut."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from apwb.physics.grid import Array
from apwb.plotting.canvas import (
    DASHES,
    SOLID_COLOUR,
    add_legend,
    add_title,
    given_panels,
    new_figure,
    plain_levels,
    plain_ticks,
    wide_panels,
)
from apwb.plotting.labels import axis_label, time_label
from apwb.plotting.measured import Measured, add_comparison_legend, draw_measured
from apwb.plotting.quantities import (
    Quantity,
    Show,
    is_filled,
    panel_names,
    quantity,
    without_solids,
)
from apwb.plotting.thinning import envelope, evenly, thinned
from apwb.result import Result, Snapshot

_MOST_IN_A_LEGEND = 6
_MOST_CURVES = 40
_GROUND, _GROUND_EDGE, _WATER, _SWEPT = "#d9c7a7", "#7a6240", "#d6e9f8", "#00000018"


class Section(NamedTuple):
    """A line through a result, and the quantities along it, whose values are NaN in gaps."""

    x: Array
    label: str
    shown: list[Quantity]
    solid: np.ndarray | None

    def label_axes(self, panel: Axes, shown: Quantity) -> None:
        panel.set(xlabel=self.label, ylabel=shown.label)
        plain_ticks(panel.xaxis, self.x[0], self.x[-1])
        if shown.bed is not None:
            plain_levels(panel)

    def draw_scenery(self, panel: Axes, bed: Array | None) -> None:
        """The ground and any solids. Call it once the water is drawn."""
        if bed is not None and np.isfinite(bed).any():
            foot = np.nanmin(bed) - 0.08 * (panel.dataLim.height or 1.0)
            x, bed = thinned(self.x, bed)
            ground = panel.fill_between(x, foot, bed, fc=_GROUND, ec=_GROUND_EDGE, lw=0.8)
            ground.sticky_edges.x[:], ground.sticky_edges.y[:] = [x[0], x[-1]], [foot]
        if self.solid is not None:
            x, solid = thinned(self.x, 1.0 * self.solid)
            full_height = panel.get_xaxis_transform()
            panel.fill_between(x, solid, step="mid", fc=SOLID_COLOUR, transform=full_height)

    def draw_water(self, panel: Axes, bed: Array, surface: Array) -> Any:
        x, bed, surface = thinned(self.x, bed, np.fmax(surface, bed))
        return panel.fill_between(x, bed, surface, color=_WATER, linewidth=0, zorder=0.5)


def whole_line(result: Result, show: Show) -> Section:
    """The section of a result in one dimension."""

    def against_x(shown: Quantity) -> Callable[[Snapshot], Array]:
        return lambda state: without_solids(
            result, to_the_shore(shown.of(state), state.rho, shown.bed)
        )

    shown = [quantity(name, result) for name in panel_names(result.case, show)]
    shown = [each._replace(of=against_x(each)) for each in shown]
    return Section(result.x, axis_label(result.case, "$x$", "x"), shown, result.solid)


def to_the_shore(values: Array, depth: Array, bed: Array | None) -> Array:
    """A surface comes down to the bed at a front, and is left out beyond it."""
    if bed is None:
        return values
    wet = np.pad(np.where(is_filled(depth), values, np.nan), 1, constant_values=np.nan)
    at_a_front = np.fmax(wet[:-2], wet[2:]) > bed
    return np.where(at_a_front, values, wet[1:-1])


def plot_section(
    result: Result,
    section: Section,
    axes: Any = None,
    label: str | None = None,
    measured: Sequence[Measured] | None = None,
) -> Figure:
    """Measurements go over the first panel."""
    if measured and axes is None and all(each.time in result.times for each in measured):
        return _plot_each_measurement(result, section, measured)
    shown, snapshots = section.shown, result.snapshots
    panels = (new_figure(len(shown))[1] if axes is None else given_panels(axes))[: len(shown)]
    figure, many = panels[0].figure, len(snapshots) > _MOST_IN_A_LEGEND
    shades = ScalarMappable(
        Normalize(snapshots[0].t, result.t),
        ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 256))),
    )
    for panel, each in zip(panels, shown, strict=False):
        is_fresh = not panel.collections
        for index in _worth_drawing(result, section.x, each, panel):
            state = snapshots[index]
            words = [label] if label else []
            words += [time_label(result.case, state.t)] * (not label or len(snapshots) > 1)
            look = {"linestyle": DASHES[len(panel.lines) % 4], "label": ", ".join(words)}
            shade = {"color": shades.to_rgba(np.array(state.t))}
            values = each.of(state)
            panel.plot(*thinned(section.x, values), **(shade if many else look))
        if panel is panels[0]:
            for points in measured or ():
                draw_measured(panel, points, (section.x[0], section.x[-1]))
        if is_fresh:
            if each.bed is not None:
                section.draw_water(panel, each.bed, values)
            section.draw_scenery(panel, each.bed)
        section.label_axes(panel, each)
    if many:
        figure.colorbar(shades, ax=list(panels), label=axis_label(result.case, "$t$", "t"))
    if measured or not many:
        add_legend(panels[0])
    return figure


def _plot_each_measurement(
    result: Result, section: Section, measured: Sequence[Measured]
) -> Figure:
    """A panel for each, with its own snapshot. All look closely at where the measurements are."""
    shown, x = section.shown[0], section.x
    figure, panels, columns = wide_panels(len(measured))
    places = np.concatenate([np.ravel(points.at) for points in measured])
    margin = 0.05 * (np.ptp(places) or x[-1] - x[0])
    span = max(x[0], places.min() - margin), min(x[-1], places.max() + margin)
    seen = [np.ravel(points.values) for points in measured]
    for n, (panel, points) in enumerate(zip(panels, measured, strict=True)):
        state = result.snapshots[result.times.index(points.time)]
        values = shown.of(state)
        seen.append(values[(span[0] <= x) & (x <= span[1])])
        panel.plot(*thinned(x, values), label="computed")
        draw_measured(panel, points, span)
        if shown.bed is not None:
            section.draw_water(panel, shown.bed, values)
        section.draw_scenery(panel, shown.bed)
        section.label_axes(panel, shown)
        if n < len(panels) - columns:
            panel.set_xlabel("")
        add_title(panel, time_label(result.case, state.t))
        add_comparison_legend(panel)
    low, high = np.nanmin(np.concatenate(seen)), np.nanmax(np.concatenate(seen))
    room = 0.15 * (high - low or abs(high) or 1.0)
    for panel in panels:
        panel.set(xlim=span, ylim=(low - room, high + room))
    return figure


def _worth_drawing(result: Result, x: Array, shown: Quantity, panel: Axes) -> Iterable[int]:
    """Every snapshot; or some, the extreme ones among them, over a band that holds the others."""
    count = len(result.snapshots)
    if count <= _MOST_CURVES:
        return range(count)
    low, high, *extreme = envelope(result.snapshots, shown.of)
    x, low, high = thinned(x, low, high)
    panel.fill_between(x, low, high, color=_SWEPT, linewidth=0, zorder=0.7)
    return sorted({*evenly(count, _MOST_CURVES), *extreme})
