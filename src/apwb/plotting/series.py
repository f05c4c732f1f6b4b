"""The flow against time, at chosen places, read from the snapshots."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apwb.cases.case import Case
from apwb.plotting.canvas import DASHES, add_legend, new_figure, plain_levels
from apwb.plotting.labels import place_label
from apwb.plotting.probes import Probes, checked_points
from apwb.plotting.quantities import Show, panel_names, quantity, without_solids
from apwb.plotting.thinning import thinned
from apwb.plotting.time_axis import label_time_axis
from apwb.result import Result


def checked_places(given: Any, case: Case) -> list[Any]:
    """Each x, or in two dimensions each [x, y]."""
    points = checked_points(given, case, "at")
    return (points[:, 0] if case.grid.ndim == 1 else points).tolist()


def plot_series(result: Result, places: Iterable[Any], show: Show = None) -> Figure:
    case, points = result.case, checked_points(places, result.case, "at")
    shown, probes = (
        [quantity(n, result) for n in panel_names(case, show)],
        Probes(case.grid, points),
    )
    times, rows = [], []
    for state in result.snapshots:
        times.append(state.t)
        rows.append([probes(without_solids(result, each.of(state))) for each in shown])
    figure, panels = new_figure(len(shown))
    for panel, each, curves in zip(panels, shown, np.moveaxis(np.array(rows), 0, -1), strict=True):
        for point, values in zip(points, curves, strict=True):
            look = {"linestyle": DASHES[len(panel.lines) % 4], "label": place_label(case, point)}
            panel.plot(*thinned(np.array(times), values), **look)
        panel.set_ylabel(each.label)
        label_time_axis(panel, case, times[0], times[-1])
        if each.bed is not None:
            plain_levels(panel)
    add_legend(panels[0])
    return figure
