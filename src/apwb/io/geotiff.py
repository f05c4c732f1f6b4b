"""GeoTIFF in and out. rasterio is slow to import, so each function does that itself."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from apwb.errors import unknown
from apwb.io.atomic import through_memory
from apwb.io.raster import Extent, RasterFile
from apwb.io.text import GZIP_MARK
from apwb.io.units import foreign_unit
from apwb.physics.grid import Array

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def open_geotiff(path: Path, name: str, layer: str | None) -> RasterFile:
    from apwb.io.projection import refusal

    with _opened(path) as tiff:
        band = _band(tiff, layer)
        dx, skew_x, x0, skew_y, dy, y0 = tiff.transform[:6]
        (ny, nx), crs = tiff.shape, tiff.crs
        if tiff.transform.is_identity and not crs:
            raise ValueError(
                "it does not say where it lies. Give it edges with "
                f"`gdal_translate -a_ullr WEST NORTH EAST SOUTH {name} placed.tif`"
            )
        if abs(skew_x) * ny > 1e-3 * abs(dx) or abs(skew_y) * nx > 1e-3 * abs(dy):
            raise refusal(name, "its grid is rotated")
        if "complex" in tiff.dtypes[band - 1]:
            raise ValueError("its values are complex numbers")
        scale, offset = tiff.scales[band - 1], tiff.offsets[band - 1]
        unit = tiff.units[band - 1] or (crs.to_dict().get("vunits") if crs else "")

    def load(rows: slice, columns: slice) -> Array:
        window = [
            (span.start, span.stop) if step > 0 else (size - span.stop, size - span.start)
            for span, step, size in ((rows, dy, ny), (columns, dx, nx))
        ]
        with _opened(path) as tiff:
            stored = tiff.read(band, window=tuple(window), masked=True)
        values = stored.astype(float).filled(np.nan) * scale + offset
        return values[:: int(np.sign(dy)), :: int(np.sign(dx))]

    (west, east), (south, north) = sorted((x0, x0 + nx * dx)), sorted((y0, y0 + ny * dy))
    extent = (west, east), (south, north)
    wkt = crs.to_wkt() if crs else None
    return RasterFile(name, extent, (ny, nx), load, wkt, foreign_unit(f"({unit})"))


def write_geotiff(
    path: str | Path,
    bands: Mapping[str, Array],
    extent: Extent,
    crs: str | None = None,
    units: Mapping[str, str] | None = None,
) -> None:
    """Write named bands whose row 0 is the south, and in which NaN is no data."""
    import rasterio

    values = np.stack(list(bands.values()), dtype=float)[:, ::-1]
    (count, ny, nx), ((west, east), (south, north)) = values.shape, extent
    corner = rasterio.Affine((east - west) / nx, 0, west, 0, (south - north) / ny, north)
    layout = {"width": nx, "height": ny, "count": count, "dtype": "float64", "nodata": np.nan}
    options = {"compress": "deflate", "predictor": 3, "interleave": "band", "bigtiff": "if_safer"}
    with through_memory(Path(path)) as buffer, warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with rasterio.open(
            buffer, "w", driver="GTiff", crs=crs, transform=corner, **layout, **options
        ) as tiff:
            tiff.write(values)
            tiff.descriptions = tuple(bands)
            tiff.units = tuple((units or {}).get(name, "") for name in bands)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio

    # GDAL opens a mask or an overview beside the file with any driver, and a VRT can name a URL.
    for beside in (Path(f"{path}.{ending}") for ending in ("msk", "MSK", "ovr", "OVR")):
        if beside.is_file() and not _first_bytes(beside).startswith(TIFF_MARKS):
            raise ValueError(f"{beside.name} belongs to it, but is not a TIFF")
    packed = _first_bytes(path).startswith(GZIP_MARK)
    try:
        with (
            warnings.catch_warnings(),
            rasterio.Env(GTIFF_REPORT_COMPD_CS=True, CPL_VSIL_GZIP_WRITE_PROPERTIES=False),
        ):
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(f"{'/vsigzip/' * packed}{path}", driver="GTiff") as tiff:
                yield tiff
    except rasterio.errors.RasterioError as error:
        raise ValueError(f"it is damaged or cut short: {error.__cause__ or error}") from None


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _band(tiff: Any, layer: str | None) -> int:
    names = [name or str(band) for band, name in enumerate(tiff.descriptions, 1)]
    if layer is None:
        if sum(role.name != "alpha" for role in tiff.colorinterp) > 1:
            raise ValueError(f"it has the bands {', '.join(names)}. Pick one with `layer: NAME`")
        return 1
    if layer in names:
        return names.index(layer) + 1
    if layer in map(str, tiff.indexes):
        return int(layer)
    raise ValueError(unknown("layer", layer, names))
