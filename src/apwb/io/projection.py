"""Whether a raster's x and y are metres on the ground, and the command that makes them so."""

import re
import shlex

import rasterio
from rasterio.crs import CRS
from rasterio.warp import transform

from apwb.io.raster import RasterFile


def require_metres(raster: RasterFile) -> None:
    (west, east), (south, north) = raster.extent
    centre = (west + east) / 2, (south + north) / 2
    if raster.crs is None:
        if _looks_like_degrees(raster):
            raise in_degrees(raster.file, *centre)
        return
    with rasterio.Env():
        crs = CRS.from_wkt(raster.crs)
        unit, metres = crs.units_factor
        if crs.is_geographic:
            fault = "its x and y are in degrees"
        elif abs(metres - 1) > 1e-9:
            fault = f"its x and y are in {'feet' if abs(metres - 0.3048) < 1e-3 else unit}"
        elif re.search(r"Pseudo.Mercator|Web.Mercator", raster.crs):
            fault = "it is in Web Mercator, which stretches distances"
        else:
            return
        target = "EPSG:CODE"
        if crs.is_geographic or crs.is_projected:
            (longitude,), (latitude,) = transform(crs, "EPSG:4326", centre[:1], centre[1:])
            target = _utm_zone(longitude, latitude)
    # rio comes with rasterio, so every user has it.
    command = f"rio warp {shlex.quote(raster.file)} metres.tif --dst-crs {target}"
    advice = refusal(raster.file, fault, f"-t_srs {target}")
    raise ValueError(f"{advice}, or without GDAL with `{command} --resampling bilinear`")


def in_degrees(file: str, longitude: float, latitude: float) -> ValueError:
    """The refusal of longitudes and latitudes that come without a coordinate system."""
    options = f"-s_srs EPSG:4326 -t_srs {_utm_zone(longitude, latitude)}"
    return refusal(file, "its x and y seem to be in degrees", options)


def refusal(file: str, fault: str, options: str = "") -> ValueError:
    command = f"gdalwarp {options} -r bilinear -ot Float32 -dstnodata nan".replace("  ", " ")
    return ValueError(
        f"{fault}, but the mesh is in metres along x and y. "
        f"Convert it with `{command} {shlex.quote(file)} metres.tif`"
    )


def _utm_zone(longitude: float, latitude: float) -> str:
    return f"EPSG:{32601 + 100 * (latitude < 0) + (longitude + 180) % 360 // 6:.0f}"


def _looks_like_degrees(raster: RasterFile) -> bool:
    """Cells of so many seconds of arc, far from the origin, are no laboratory's tank."""
    (west, east), (south, north) = raster.extent
    width = raster.spacing[0]
    on_the_globe = -181 < west < east < 361 and -91 < south < north < 91
    far = min(abs(west), abs(east)) + min(abs(south), abs(north)) > 3 * (east - west)
    ninths, decimal = 9 * 3600 * width, 1e5 * width
    in_seconds = abs(ninths - round(ninths)) < 1e-3 * ninths < 1
    return on_the_globe and far and in_seconds and abs(decimal - round(decimal)) > 1e-2
