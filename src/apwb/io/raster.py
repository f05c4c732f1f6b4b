"""Values on a rectangle of equal cells, such as terrain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from apwb.errors import CaseError
from apwb.io.no_data import is_missing
from apwb.io.units import Unit
from apwb.physics.grid import Array
from apwb.size_limits import MAX_RASTER_CELLS

#: The outer edges, as ((west, east), (south, north)).
Extent: TypeAlias = tuple[tuple[float, float], tuple[float, float]]
Domain: TypeAlias = Sequence[Sequence[float]]


class _Lattice:
    """What a raster in a file and one in memory share."""

    file: str
    extent: Extent
    crs: str | None
    if TYPE_CHECKING:

        @property
        def cells(self) -> tuple[int, int]: ...

    @property
    def spacing(self) -> tuple[float, float]:
        (west, east), (south, north) = self.extent
        return (east - west) / self.cells[0], (north - south) / self.cells[1]

    @property
    def x(self) -> Array:
        return self.extent[0][0] + (np.arange(self.cells[0]) + 0.5) * self.spacing[0]

    @property
    def y(self) -> Array:
        return self.extent[1][0] + (np.arange(self.cells[1]) + 0.5) * self.spacing[1]

    def read(self, domain: Domain | None = None, margin: int = 2) -> "Raster":
        """The cells that the domain touches, and `margin` more around them where there are any."""
        (columns, x_edges), (rows, y_edges) = (
            self._span(axis, self.extent if domain is None else domain, margin) for axis in (0, 1)
        )
        nx, ny = columns.stop - columns.start, rows.stop - rows.start
        if nx * ny > MAX_RASTER_CELLS:
            raise CaseError(
                f"{self.file} has {nx} × {ny} cells in the domain, over the limit of "
                f"{MAX_RASTER_CELLS}. Give a smaller `domain`, or coarsen the file with "
                f"`gdalwarp -r average -tr DX DY {self.file} coarse.tif`"
            )
        return Raster(self.file, (x_edges, y_edges), self._window(rows, columns), self.crs)

    def _window(self, rows: slice, columns: slice) -> Array:
        raise NotImplementedError

    def _span(self, axis: int, domain: Domain, margin: int) -> tuple[slice, tuple[float, float]]:
        (low, high), cells, width = self.extent[axis], self.cells[axis], self.spacing[axis]
        start, stop = ((edge - low) / width for edge in domain[axis])
        slack = 1e-3  # of a cell, for edges that were written with few digits
        if not -slack <= start < stop <= cells + slack:
            raise CaseError(
                f"{self.file} covers {_worded(self.extent)}, "
                f"which does not contain the domain {_worded(domain)}"
            )
        first = min(max(int(start + slack) - margin, 0), cells - 1)
        last = max(min(int(np.ceil(stop - slack)) + margin, cells), first + 1)
        edges = low + first * width, high if last == cells else low + last * width
        return slice(first, last), edges


@dataclass(frozen=True, eq=False)
class Raster(_Lattice):
    """`values[j, i]` belongs to `x[i]` and `y[j]`, so row 0 is the south. NaN is no data."""

    file: str
    extent: Extent
    values: Array
    crs: str | None = None

    def __post_init__(self) -> None:
        if self.values.ndim != 2 or not self.values.size:
            raise ValueError("a raster needs rows and columns of values")
        if not all(-np.inf < low < high < np.inf for low, high in self.extent):
            raise ValueError("a raster's extent must be finite, and rise in x and in y")
        self.values.flags.writeable = False

    @property
    def cells(self) -> tuple[int, int]:
        return self.values.shape[1], self.values.shape[0]

    @property
    def missing(self) -> np.ndarray:
        return np.isnan(self.values)

    def _window(self, rows: slice, columns: slice) -> Array:
        return self.values[rows, columns]


@dataclass(frozen=True, eq=False)
class RasterFile(_Lattice):
    """A raster of which only the header has been read."""

    file: str
    extent: Extent
    shape: tuple[int, int]
    #: Reads rows, counted from the south, and columns.
    load: Callable[[slice, slice], Array]
    crs: str | None = None
    unit: Unit | None = None
    no_data: float | None = None

    def __post_init__(self) -> None:
        if min(self.shape) < 1 or not all(-np.inf < a < b < np.inf for a, b in self.extent):
            raise ValueError("its cells must have a positive, finite size and number")

    @property
    def cells(self) -> tuple[int, int]:
        return self.shape[1], self.shape[0]

    def _window(self, rows: slice, columns: slice) -> Array:
        try:
            values = np.array(self.load(rows, columns), dtype=float, order="C")
        except CaseError:
            raise
        except (ValueError, OSError) as error:
            raise CaseError(f"{self.file}: {error}") from None
        if self.no_data is not None:  # the file may hold it in single precision
            values[np.isclose(values, self.no_data, rtol=1e-7, atol=0)] = np.nan
        values[is_missing(values)] = np.nan
        return values


def edges(centres: np.ndarray, axis: str) -> tuple[float, float]:
    """The outer edges of cells around evenly spaced points, which rise or fall."""
    if len(centres) < 2:
        raise ValueError(f"it needs two values of {axis} at least")
    first, last = float(centres[0]), float(centres[-1])
    half = abs(last - first) / (len(centres) - 1) / 2
    rounding = max(0.04 * half, 2 * float(np.spacing(np.abs(centres).max())))
    if not (np.abs(centres - np.linspace(first, last, len(centres))) <= rounding).all():
        raise ValueError(f"its {axis} is not evenly spaced; put it on a lattice with `gdal_grid`")
    return min(first, last) - half, max(first, last) + half


def _worded(extent: Domain) -> str:
    return "[" + ", ".join(f"[{low:.12g}, {high:.12g}]" for low, high in extent) + "]"
