"""A result in two dimensions, along a straight line."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.plotting.labels import axis_label, place_label
from apwb.plotting.measured import Measured
from apwb.plotting.probes import Probes, checked_points
from apwb.plotting.profiles import Section, plot_section
from apwb.plotting.quantities import (
    Quantity,
    Show,
    is_filled,
    panel_names,
    quantity,
    without_solids,
)
from apwb.result import Result, Snapshot

Point = tuple[float, ...]
_POINTS_PER_CELL = 4


def checked_line(given: Any, case: Case) -> tuple[Point, Point]:
    """The two ends of a cut, from four numbers or two pairs."""
    if case.grid.ndim == 1:
        raise CaseError("cut: this case has one dimension, so its plot is a cut already")
    points = checked_points(given, case, "cut")
    if len(points) != 2 or (points[0] == points[1]).all():
        raise CaseError("cut: must be two different points, as x0, y0, x1, y1")
    start, end = map(tuple, points.tolist())
    return start, end


def plot_cut(
    result: Result,
    start: Point,
    end: Point,
    show: Show = None,
    *,
    measured: Sequence[Measured] | None = None,
) -> Figure:
    """The flux and the velocity are their parts along the line, from `start` towards `end`."""
    case = result.case
    start, end = checked_line([start, end], case)
    way, length = np.subtract(end, start), math.dist(start, end)
    count = _POINTS_PER_CELL * math.ceil(np.abs(way / case.grid.spacing).max()) + 1
    probes = Probes(case.grid, np.linspace(start, end, count))

    def along(shown: Quantity) -> Quantity:
        bed = None if shown.bed is None else probes(without_solids(result, shown.bed))

        def values(state: Snapshot) -> Array:
            field = without_solids(result, shown.of(state))
            if bed is None:
                return probes(field)
            surface = probes(np.where(is_filled(state.rho), field, np.nan))  # a dry cell has none
            return np.where(surface >= bed, surface, np.nan)

        return shown._replace(of=values, bed=bed)

    section = Section(
        np.linspace(0, length, count),
        axis_label(case, "distance along the line", "x"),
        [along(quantity(name, result, way / length)) for name in panel_names(case, show)],
        None if result.solid is None else result.solid[probes.cells],
    )
    figure = plot_section(result, section, measured=measured)
    joint = " " if len(section.shown) > 1 else "\n"
    words = f"from {place_label(case, start)}{joint}to {place_label(case, end)}"
    figure.suptitle(words, fontsize="medium")
    return figure
