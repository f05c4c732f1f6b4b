"""Open a raster of any format. The content tells the format, whatever the file is called."""

from dataclasses import replace
from pathlib import Path

from apwb.errors import CaseError
from apwb.io.esri_grid import is_esri_grid, open_esri_grid
from apwb.io.geotiff import TIFF_MARKS, open_geotiff
from apwb.io.netcdf_grid import open_netcdf_grid
from apwb.io.raster import RasterFile
from apwb.io.text import NETCDF_MARKS, naming, open_bytes

#: What a case may say beside `file`.
RASTER_KEYS = ("layer", "column", "no_data")


def is_raster(path: Path) -> bool:
    """Whether a file holds values over x and y, and not a series in time."""
    from apwb.io.point_grid import is_point_grid

    if _start(path).startswith(TIFF_MARKS + NETCDF_MARKS) or is_esri_grid(path):
        return True
    try:
        return is_point_grid(path)
    except ValueError:
        return False  # the reader of tables will say what is wrong


def open_raster(
    path: Path,
    name: str | None = None,
    *,
    layer: object = None,
    column: object = None,
    no_data: float | str | None = None,
) -> RasterFile:
    """Read the header, and check that x and y are metres. `read` then loads a window."""
    from apwb.io.point_grid import open_point_grid  # these two import pandas and rasterio
    from apwb.io.projection import require_metres

    name, start, path = name or str(path), _start(path), path.absolute()
    choice = next((str(given) for given in (layer, column) if given is not None), None)
    with naming(name):
        if start.startswith(TIFF_MARKS):
            raster = open_geotiff(path, name, choice)
        elif start.startswith(NETCDF_MARKS):
            raster = open_netcdf_grid(path, name, choice)
        elif is_esri_grid(path):
            raster = open_esri_grid(path, name)
        else:
            raster = open_point_grid(path, name, choice)
        require_metres(raster)
        return raster if no_data is None else replace(raster, no_data=_mark(no_data))


def _start(path: Path) -> bytes:
    with open_bytes(path) as file:
        start = file.read(1024)
    if start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise CaseError(
            f"{path} is XML, such as a VRT, which may point anywhere and is not read. If you "
            f"trust it, convert it with `gdal_translate {path.name} plain.tif`"
        )
    return start


def _mark(given: float | str) -> float:
    try:
        return float(given)
    except (TypeError, ValueError):
        raise ValueError(f"`no_data` must be a number, not {str(given)[:40]!r}") from None
