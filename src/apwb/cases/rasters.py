"""A field that is a raster: values on a lattice of its own, from a file or from xarray."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from apwb.cases.file_name import FileInFolder, as_file
from apwb.cases.keys import allow_only, entries, read_keys
from apwb.cases.scalars import as_items, as_number, as_pair
from apwb.io.raster import Extent, Raster, RasterFile
from apwb.io.raster_file import RASTER_KEYS, is_raster, open_raster
from apwb.io.units import Unit
from apwb.physics.grid import Grid

_ADJUSTMENTS: dict[str, Callable[[Any], Any]] = {
    "scale": as_number,
    "offset": as_number,
    "shift": lambda given: as_pair(given, "[-500000, 0], for x and y"),
}
Lattice = TypeVar("Lattice", bound=Raster | RasterFile)


@dataclass(frozen=True, eq=False)
class Window(Raster):
    """The part of a raster that a domain needs, and the `keys` given beside the file's name."""

    keys: Mapping[str, Any] = field(default_factory=dict)
    unit: Unit | None = None
    #: Where to find the rest, should the domain change.
    whole: FileInFolder | None = None

    def as_keys(self) -> dict[str, Any]:
        """The mapping that `as_window` takes back."""
        found = {key: value for key, value in (("crs", self.crs), ("unit", self.unit)) if value}
        return (
            {"file": self.file, "extent": self.extent, "values": self.values}
            | found
            | {**self.keys}
        )

    @property
    def adjusted(self) -> Raster:
        """The raster as the keys adjust it. Shifted, it has left its coordinate system."""
        values = self.values
        if self.keys.keys() & {"scale", "offset"}:
            values = values * self.keys.get("scale", 1.0) + self.keys.get("offset", 0.0)
        return _shifted(Raster(self.file, self.extent, values, self.crs), self.keys)

    def doubts(self) -> Iterator[str]:
        if self.unit and "scale" not in self.keys:
            yield self.unit.advice(self.file)


class Opened(NamedTuple):
    """A raster whose header has been read, the keys beside it, and its file if it has one."""

    source: Raster | RasterFile
    keys: Mapping[str, Any]
    file: FileInFolder | None

    @property
    def lattice(self) -> Raster | RasterFile:
        """Its extent and cells, on the case's coordinates."""
        return _shifted(self.source, self.keys)


def is_a_raster(given: Any) -> bool:
    """Whether a field is a raster in any of its forms."""
    if isinstance(given, Mapping):
        keys = entries(given)
        if "values" in keys:
            return "extent" in keys
        return "file" in keys and is_raster(as_file(keys["file"]).path)
    return isinstance(given, Raster | Opened) or (
        len(getattr(given, "coords", ())) > 1 and given.ndim > 1
    )


def as_window(given: Any, grid: Grid) -> Window:
    source, keys, file = opened(given)
    domain = [
        (axis.low - shift, axis.high - shift)
        for axis, shift in zip(grid.axes, keys.get("shift", (0, 0)), strict=True)
    ]
    try:
        part = source.read(domain)
    except ValueError:
        if not (isinstance(source, Window) and file):
            raise
        return as_window({"file": file, **keys}, grid)
    if isinstance(source, Raster):  # it is in memory already, and may serve another domain
        part = source
    unit = getattr(source, "unit", None)
    return Window(part.file, part.extent, part.values, part.crs, keys, unit, file)


def opened(given: Any) -> Opened:
    if isinstance(given, Opened):
        return given
    if isinstance(given, Window):
        return Opened(given, given.keys, given.whole)
    if isinstance(given, Raster):
        return Opened(given, {}, None)
    if not isinstance(given, Mapping):
        from apwb.io.netcdf_grid import raster_from_xarray

        return Opened(raster_from_xarray(given), {}, None)
    given = entries(given)
    inline = ["values", "extent", "crs", "unit"] if "values" in given else []
    allow_only(given, ["file", *inline, *RASTER_KEYS, *_ADJUSTMENTS])
    choices: dict[str, Any] = read_keys(given, dict.fromkeys(RASTER_KEYS, str))
    keys = choices | read_keys(given, _ADJUSTMENTS)
    if inline:
        return Opened(_inline(given), keys, None)
    file = as_file(given["file"])
    whole = file._replace(folder=file.folder.absolute())
    return Opened(open_raster(file.path, file.name, **choices), keys, whole)


def _inline(given: Mapping[str, Any]) -> Window:
    try:
        x, y = (as_pair(each, "[[0, 5], [0, 3]]") for each in as_items(given["extent"]) or ())
        values = np.array(given["values"], dtype=float)
        unit = Unit(str(given["unit"][0]), float(given["unit"][1])) if "unit" in given else None
    except (TypeError, ValueError, IndexError, KeyError):
        raise ValueError("needs `extent: [[x0, x1], [y0, y1]]` and rows of `values`") from None
    return Window(str(given.get("file", "the raster")), (x, y), values, given.get("crs"), unit=unit)


def _shifted(raster: Lattice, keys: Mapping[str, Any]) -> Lattice:
    if "shift" not in keys:
        return raster
    ((west, east), (south, north)), (dx, dy) = raster.extent, keys["shift"]
    extent: Extent = (west + dx, east + dx), (south + dy, north + dy)
    return replace(raster, extent=extent, crs=None)
