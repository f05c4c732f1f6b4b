"""A raster in a netCDF file, or in an xarray.DataArray."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from apwb.errors import unknown
from apwb.io.raster import Raster, RasterFile, edges
from apwb.io.units import foreign_unit
from apwb.physics.grid import Array

if TYPE_CHECKING:
    import xarray as xr

_NAMES = {"x": r"x|x_.*|east.*|lon.*|.*_x_coordinate", "y": r"y|y_.*|north.*|lat.*|.*_y_coordinate"}


def raster_from_xarray(array: "xr.DataArray", name: str = "the array") -> Raster:
    """The array's coordinates are the cells' centres, in any order and direction."""
    from apwb.io.projection import require_metres

    header = _header(array, name)
    require_metres(header)
    return header.read()


def open_netcdf_grid(path: Path, name: str, layer: str | None) -> RasterFile:
    with _opened(path) as data:
        grids = [str(key) for key, array in data.data_vars.items() if array.squeeze().ndim > 1]
        if not grids:
            raise ValueError("it has no variable over x and y")
        if layer is None and len(grids) > 1:
            raise ValueError(f"it has {', '.join(grids)[:300]}. Pick one with `layer: NAME`")
        if layer is not None and layer not in grids:
            raise ValueError(unknown("layer", layer, grids))
        chosen = layer or grids[0]
        mapping = data[chosen].attrs.get("grid_mapping")
        header = _header((data.set_coords(mapping) if mapping in data else data)[chosen], name)

    def load(rows: slice, columns: slice) -> Array:
        with _opened(path) as data:
            return _header(data[chosen], name).load(rows, columns)

    return replace(header, load=load)


@contextmanager
def _opened(path: Path) -> Iterator["xr.Dataset"]:
    import xarray as xr

    with path.open("rb") as file:
        engine = {b"CDF\1": "scipy", b"CDF\2": "scipy", b"\x89HDF": "h5netcdf"}.get(file.read(4))
    if engine is None:
        raise ValueError("unpack it if it is gzipped, or else convert it with `nccopy -k nc4`")
    try:
        stored = xr.open_dataset(path, engine=engine, decode_cf=False, cache=False)
    except (OSError, ValueError, TypeError, IndexError, KeyError) as error:
        raise ValueError(f"it is damaged or cut short: {error}") from None
    with stored, warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        for variable in stored.variables.values():
            for key in variable.attrs.keys() & {"scale_factor", "add_offset"}:
                variable.attrs[key] = np.float64(variable.attrs[key])  # sets the result's precision
        yield xr.decode_cf(stored, decode_times=False, decode_timedelta=False)


def _header(array: "xr.DataArray", name: str) -> RasterFile:
    from apwb.io.projection import in_degrees, refusal

    array = array.squeeze()
    if array.ndim != 2:
        raise ValueError(f"it must lie over x and y alone, not ({', '.join(map(str, array.dims))})")
    x, y = (_coordinate(array, axis) for axis in "xy")
    unit = str(x.attrs.get("units", ""))
    if unit.startswith("deg") or str(x.name).lower().startswith("lon"):
        raise in_degrees(name, float(x.mean()), float(y.mean()))
    if foreign_unit(f"({unit})"):
        raise refusal(name, f"its x and y are in {unit}", "-t_srs EPSG:CODE")
    extent = edges(x.to_numpy(), "x"), edges(y.to_numpy(), "y")

    def load(rows: slice, columns: slice) -> Array:
        window = {}
        for along, span in ((y, rows), (x, columns)):
            falls = along[0] > along[-1]
            window[along.dims[0]] = (
                slice(along.size - span.stop, along.size - span.start) if falls else span
            )
        return array.isel(window).load().sortby([y.name, x.name]).transpose(*window).to_numpy()

    holders = [array.attrs, *(coordinate.attrs for coordinate in array.coords.values())]
    systems = (attrs.get(key) for attrs in holders for key in ("crs_wkt", "spatial_ref"))
    crs, unit = next(filter(None, systems), None), f"({array.attrs.get('units')})"
    return RasterFile(name, extent, (y.size, x.size), load, crs, foreign_unit(unit))


def _coordinate(array: "xr.DataArray", axis: str) -> "xr.DataArray":
    for name, coordinate in array.coords.items():
        labels = name, coordinate.attrs.get("axis"), coordinate.attrs.get("standard_name")
        if coordinate.ndim == 1 and any(re.fullmatch(_NAMES[axis], str(s), re.I) for s in labels):
            return coordinate
    raise ValueError(f"it has no coordinate {axis}; it lies over {', '.join(map(str, array.dims))}")
