"""A uniform rectangular mesh, as a tuple of axes.

Arrays are (nx,) or (ny, nx). The mesh's axis k, 0 for x and 1 for y, is an array's axis −1 − k.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

AXIS_NAMES = ("x", "y")
_BAND = 2**15


@dataclass(frozen=True)
class Axis:
    """`cells` equal cells between `low` and `high`."""

    low: float
    high: float
    cells: int

    @cached_property
    def width(self) -> float:
        """The width of a cell."""
        return (self.high - self.low) / self.cells

    @cached_property
    def centres_with_ghosts(self) -> Array:
        centres = self.low + np.arange(-0.5, self.cells + 1) * self.width
        centres.flags.writeable = False
        return centres

    @property
    def centres(self) -> Array:
        return self.centres_with_ghosts[1:-1]

    @property
    def faces(self) -> Array:
        return np.linspace(self.low, self.high, self.cells + 1)


@dataclass(frozen=True)
class Grid:
    """One axis or two, x first."""

    axes: tuple[Axis, ...]

    @cached_property
    def ndim(self) -> int:
        return len(self.axes)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """("x",) or ("x", "y")."""
        return AXIS_NAMES[: self.ndim]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with a value for each cell: (nx,) or (ny, nx)."""
        return tuple(axis.cells for axis in reversed(self.axes))

    @cached_property
    def shape_with_ghosts(self) -> tuple[int, ...]:
        return tuple(cells + 2 for cells in self.shape)

    def face_shape(self, axis: int) -> tuple[int, ...]:
        """The shape of an array with a value on each face that `axis` crosses."""
        return tuple(each.cells + (k == axis) for k, each in enumerate(self.axes))[::-1]

    @cached_property
    def size(self) -> int:
        """The number of cells."""
        return math.prod(self.shape)

    @cached_property
    def spacing(self) -> tuple[float, ...]:
        return tuple(axis.width for axis in self.axes)

    @cached_property
    def cell_volume(self) -> float:
        """Δx, or Δx Δy."""
        return math.prod(self.spacing)

    def points(self, ghosts: bool = False) -> tuple[Array, ...]:
        """The centres' coordinates, x first, shaped so that they broadcast over the mesh."""
        points = self._points_with_ghosts
        return points if ghosts else tuple(each[1:-1] for each in points)

    @cached_property
    def _points_with_ghosts(self) -> tuple[Array, ...]:
        return tuple(lying_along(k, axis.centres_with_ghosts) for k, axis in enumerate(self.axes))

    def point(self, index: Any) -> tuple[float, ...]:
        """The centre of a cell, x first. `index` is flat, or as an array takes it."""
        index = index if isinstance(index, tuple) else np.unravel_index(index, self.shape)
        return tuple(float(a.centres[i]) for a, i in zip(self.axes, index[::-1], strict=True))

    def place(self, index: Any) -> str:
        """The centre of a cell in words, as in "x = 1.5, y = 2"."""
        return self.in_words(self.point(index))

    def in_words(self, point: tuple[float, ...]) -> str:
        """A point, with digits enough to tell a cell from the next on a map's coordinates."""
        words = []
        for name, axis, value in zip(self.names, self.axes, point, strict=True):
            digits = max(6, 2 + math.ceil(math.log10(1 + abs(value) / axis.width)))
            words.append(f"{name} = {value:.{digits}g}")
        return ", ".join(words)

    @property
    def x(self) -> Array:
        """The cell centres along x."""
        return self.axes[0].centres

    @property
    def y(self) -> Array:
        """The cell centres along y."""
        return self.axes[1].centres

    @property
    def dx(self) -> float:
        return self.axes[0].width

    @property
    def dy(self) -> float:
        return self.axes[1].width

    @property
    def left(self) -> float:
        return self.axes[0].low

    @property
    def right(self) -> float:
        return self.axes[0].high

    @property
    def x_with_ghosts(self) -> Array:
        """The centres along x, from the left ghost to the right one."""
        return self.axes[0].centres_with_ghosts

    @property
    def cells(self) -> int:
        return self.size


def along(axis: int, index: Any) -> tuple[Any, ...]:
    """The array index that applies `index` to the mesh's `axis`, and takes all of the others."""
    return (..., index, slice(None)) if axis else (..., index)


def bands(array: Array) -> list[slice]:
    """Slices of an array's rows. Arithmetic done band by band has only small temporaries."""
    if array.size <= _BAND:
        return [slice(None)]
    rows = max(1, len(array) * _BAND // array.size)
    return [slice(first, first + rows) for first in range(0, len(array), rows)]


def lying_along(axis: int, values: Array) -> Array:
    """A row of values, shaped to broadcast along the mesh's `axis`."""
    return values.reshape(-1, *[1] * axis)


def neighbours(values: Array, axis: int) -> tuple[Array, Array]:
    """Views without the last and without the first along the mesh's `axis`."""
    return values[along(axis, slice(-1))], values[along(axis, slice(1, None))]


def differences(values: Array, axis: int = 0) -> Array:
    """From each value to the next along the mesh's `axis`."""
    low, high = neighbours(values, axis)
    return high - low


def midpoints(values: Array, axis: int = 0) -> Array:
    """Means of neighbours along the mesh's `axis`: from cells to faces, or from faces to cells."""
    low, high = neighbours(values, axis)
    return 0.5 * (low + high)
