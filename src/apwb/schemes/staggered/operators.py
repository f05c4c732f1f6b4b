"""Differences, means and upwind values on a staggered mesh of any number of axes.

A face has the index of the cell on its high side. So `to_faces` and `difference` look back along
an axis, from cells to faces, and `to_cells` and `jump` look ahead, from faces to cells.
Shifts wrap round, which is right on a periodic axis, and elsewhere only reaches closed faces.
"""

from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import larger, smaller


def behind(values: np.ndarray, axis: int) -> np.ndarray:
    return np.roll(values, 1, -1 - axis)


def ahead(values: Array, axis: int) -> Array:
    return np.roll(values, -1, -1 - axis)


def to_faces(cells: Array, axis: int) -> Array:
    return 0.5 * (behind(cells, axis) + cells)


def to_cells(faces: Array, axis: int) -> Array:
    return 0.5 * (faces + ahead(faces, axis))


def difference(cells: Array, axis: int) -> Array:
    return cells - behind(cells, axis)


def jump(faces: Array, axis: int) -> Array:
    return ahead(faces, axis) - faces


@inlined
def minmod(first: Any, second: Any) -> Any:
    """The one nearer to zero, or zero if their signs differ."""
    return larger(smaller(first, second), smaller(larger(first, second), 0.0))


@inlined
def monotonised(before: Any, after: Any) -> Any:
    """The monotonised central slope, from the differences on the two sides of a point."""
    upper, lower = larger(2 * smaller(before, after), 0.0), smaller(2 * larger(before, after), 0.0)
    return larger(smaller(0.5 * (before + after), upper), lower)


def upwind(values: Array, rise: Array, heading: Array, axis: int) -> Array:
    """The value that comes to each point's low side, from where the flow comes."""
    return np.where(heading > 0, behind(values + 0.5 * rise, axis), values - 0.5 * rise)


def from_upwind(cells: Array, heading: Array, axis: int) -> Array:
    """On each face, the value in the cell from which the flow comes."""
    return np.where(heading > 0, behind(cells, axis), cells)
