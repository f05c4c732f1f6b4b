"""Values between the cell centres, at places that the user names."""

from itertools import product
from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.physics.grid import Array, Grid


def checked_points(given: Any, case: Case, key: str) -> Array:
    """Numbers as a row for each point, (x) or (x, y), all of which must be in the domain."""
    axes = case.grid.axes
    try:
        points = np.array(given, dtype=float).reshape(-1, len(axes))
    except (TypeError, ValueError):
        points = np.empty((0, len(axes)))
    low, high = np.transpose([(axis.low, axis.high) for axis in axes])
    if not (points.size and ((low <= points) & (points <= high)).all()):
        spans = [f"from {axis.low:.9g} to {axis.high:.9g}" for axis in axes]
        if len(axes) == 1:
            raise CaseError(f"{key}: must be numbers in the domain, {spans[0]}")
        raise CaseError(f"{key}: must be pairs x, y in the domain: x {spans[0]}, and y {spans[1]}")
    return points


class Probes:
    """Reads a field at some points: linearly between centres, and level in an end's half cell.

    A cell that is NaN, because it is dry or solid, is left out. A point in such a cell reads NaN.
    """

    def __init__(self, grid: Grid, points: Array) -> None:
        neighbours, nearest = [], []
        for axis, places in zip(grid.axes[::-1], points.T[::-1], strict=True):
            position = np.interp(places, axis.centres, np.arange(axis.cells))
            before = np.minimum(position.astype(int), axis.cells - 2)
            neighbours.append([(before, 1 - (position - before)), (before + 1, position - before)])
            nearest.append(np.rint(position).astype(int))
        corners = [list(zip(*corner, strict=True)) for corner in product(*neighbours)]
        self._cells = [cells for cells, _ in corners]
        self._weights = np.array([np.prod(weights, axis=0) for _, weights in corners])
        #: The index of the cell that holds each point.
        self.cells = tuple(nearest)

    def __call__(self, field: Array) -> Array:
        values = np.array([field[cells] for cells in self._cells])
        known = np.where(np.isnan(values), 0, self._weights).sum(axis=0)
        total = np.nansum(self._weights * values, axis=0)
        return total / np.where(np.isnan(field[self.cells]), np.nan, known)
