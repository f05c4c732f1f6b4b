"""Esri's ASCII grid: a few lines of header, then the values, row by row from the north.

GDAL reads these too, but takes a damaged value for 0, and refuses what Windows editors save.
"""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

import numpy as np

from apwb.io.raster import RasterFile
from apwb.io.text import read_lines, read_text
from apwb.physics.grid import Array

_MAX_LINE = 2**27
_ENTRY = re.compile(
    r"""[\s"]*(ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|nodata(?:_value)?)"""
    r"""[\s",;:=]+([^\s";]+?)[\s",;]*""",
    re.I,
)


def is_esri_grid(path: Path) -> bool:
    return bool({"ncols", "nrows"} & _header(path)[0].keys())


def open_esri_grid(path: Path, name: str) -> RasterFile:
    header, length = _header(path)

    def entry(*keys: str) -> float:
        for key in filter(header.__contains__, keys):
            with suppress(ValueError):
                return float(header[key].replace(",", "."))
            raise ValueError(f"its {key} is {header[key][:40]!r}, which is not a number")
        raise ValueError(f"its header lacks {keys[0]}")

    def edges(axis: str, cells: int) -> tuple[float, float]:
        width, corner = entry("cellsize", f"d{axis}"), f"{axis}llcorner"
        low = entry(corner, f"{axis}llcenter", f"{axis}llcentre")
        low -= 0 if corner in header else width / 2
        return low, low + cells * width

    if not (entry("nrows").is_integer() and entry("ncols").is_integer()):
        raise ValueError("its ncols and nrows must be whole numbers")
    ny, nx = int(entry("nrows")), int(entry("ncols"))
    mark = entry("nodata_value", "nodata") if {"nodata_value", "nodata"} & {*header} else np.nan

    def load(rows: slice, columns: slice) -> Array:
        kept = [
            row[columns].copy()
            for from_north, row in enumerate(_rows(path, length, ny, nx))
            if rows.start <= ny - 1 - from_north < rows.stop
        ]
        values = np.array(kept[::-1])
        return np.where(values == mark, np.nan, values)

    return RasterFile(name, (edges("x", nx), edges("y", ny)), (ny, nx), load, _projection(path))


def _header(path: Path) -> tuple[dict[str, str], int]:
    """The entries, and how many lines they take, with any title above them."""
    with closing(read_lines(path, _MAX_LINE)) as lines:
        starts = [line[:200].rstrip(" \t\n,;") for line in islice(lines, 20)]
    entries = {n: entry for n, line in enumerate(starts, 1) if (entry := _ENTRY.fullmatch(line))}
    return {entry[1].lower(): entry[2] for entry in entries.values()}, max(entries, default=0)


def _rows(path: Path, header_lines: int, ny: int, nx: int) -> Iterator[Array]:
    """A row may be wrapped over lines. Only the count shows a lost value, so all are read."""
    waiting, count, odd = np.empty(0), 0, ""
    for n, line in islice(enumerate(read_lines(path, _MAX_LINE), 1), header_lines, None):
        values = _numbers(line, n, nx)
        count += len(values)
        odd = odd or f"; line {n} has {len(values)}" * (len(values) not in (0, nx))
        waiting = np.concatenate([waiting, values])
        while len(waiting) >= nx:
            yield waiting[:nx]
            waiting = waiting[nx:]
    if count != nx * ny:
        raise ValueError(f"it has {count} values, but its header promises {nx} × {ny}{odd}")


def _numbers(line: str, n: int, nx: int) -> Array:
    line = line.partition("#")[0].replace('"', " ").replace("−", "-").strip(" \t\n,;")
    # A comma parts the values only if nothing else does.
    parted_by_commas = ", " in line or (nx > 1 and not re.search(r"[\s;]", line))
    cells = line.replace(",", " " if parted_by_commas else ".").replace(";", " ").split()
    try:
        return np.array(cells, dtype=float)
    except ValueError as error:
        raise ValueError(f"line {n}: {str(error).partition(': ')[2][:40]} is no number") from None


def _projection(path: Path) -> str | None:
    """The coordinate system in the .prj file beside the grid."""
    import rasterio

    unpacked = path.with_suffix("") if path.suffix == ".gz" else path
    for file in filter(Path.is_file, map(unpacked.with_suffix, (".prj", ".PRJ"))):
        # GDAL knows every dialect of these, but only as a grid's companion.
        stub = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n0\n"
        with rasterio.MemoryFile(stub, filename="grid.asc") as grid:
            text, folder = read_text(file, 2**16).encode(), grid.name.split("/")[-2]
            with rasterio.MemoryFile(text, folder, "grid.prj"), grid.open("AAIGrid") as opened:
                if not opened.crs:
                    raise ValueError(f"{file.name} beside it holds no known coordinate system")
                return opened.crs.to_wkt()
    return None
