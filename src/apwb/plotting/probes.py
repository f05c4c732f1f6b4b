"""Values between the cell centres, at places that the user names."""

from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.physics.grid import Array, Grid
from apwb.physics.interpolation import position_on, stencil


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
        self._around, self._weights = stencil(grid, points.T)
        #: The index of the cell that holds each point.
        self.cells = tuple(np.rint(p).astype(int) for p in map(position_on, grid.axes, points.T))[
            ::-1
        ]

    def __call__(self, field: Array) -> Array:
        values = field.flat[self._around]
        known = np.where(np.isnan(values), 0, self._weights).sum(axis=0)
        total = np.nansum(self._weights * values, axis=0)
        return total / np.where(np.isnan(field[self.cells]), np.nan, known)
