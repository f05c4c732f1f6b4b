"""Snapshots, gauges and peaks as CSV, and peaks as GeoTIFF."""

import csv
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from apwb.cases.case import Case
from apwb.cases.variables import describe
from apwb.io.atomic import atomically, check_output
from apwb.physics.grid import Array
from apwb.result import Result

_ROWS_AT_ONCE = 50_000
_FORMULA = re.compile(r"\s*[-+=@]|[\t\r]")
PEAK_SUFFIXES = (".csv", ".tif", ".tiff")
PEAK_QUANTITIES = {"max_rho": "rho", "max_speed": "velocity", "arrival": "t"}


def write_snapshots(result: Result, path: Path) -> None:
    with _text_file(path) as file:
        for n, snapshot in enumerate(result.snapshots):
            columns = result.columns(snapshot)
            if n == 0:
                file.write(",".join(["t", *columns]) + "\n")
            _write_rows(file, columns, lead=f"{snapshot.t!r},")


def write_gauges(result: Result, path: Path) -> None:
    """Text is quoted. A name that a spreadsheet would run as a formula gets an apostrophe."""
    table = result.gauges
    table["gauge"] = table.gauge.map({name: _inert(name) for name in result.gauge_readings()})
    with _text_file(path) as file:
        file.write(",".join(table) + "\n")
        table.to_csv(
            file, header=False, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
        )


def check_peaks_output(path: Path, case: Case) -> None:
    check_output(path, PEAK_SUFFIXES[: 1 if case.grid.ndim == 1 else None])


def write_peaks(result: Result, path: Path) -> None:
    """Where the flow never arrived, a table's cell is empty and a raster has no data."""
    fields = {name: getattr(result.peaks, name) for name in PEAK_QUANTITIES}
    if path.suffix.lower() == ".csv":
        columns = result.beside_places(fields)
        with _text_file(path) as file:
            file.write(",".join(columns) + "\n")
            _write_rows(file, columns)
        return
    from apwb.io.geotiff import write_geotiff

    case = result.case
    bands = {name: blanked(values, result.solid) for name, values in fields.items()}
    units = {name: describe(of, case.vocabulary)[1] or "" for name, of in PEAK_QUANTITIES.items()}
    x, y = ((axis.low, axis.high) for axis in case.grid.axes)
    write_geotiff(path, bands, (x, y), case.crs, units)


def blanked(field: Array, solid: np.ndarray | None) -> Array:
    """A field with NaN in solid cells, which maps then leave out."""
    return field if solid is None else np.where(solid, np.nan, field)


def _inert(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


@contextmanager
def _text_file(path: Path) -> Iterator[TextIO]:
    with atomically(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        yield file


def _write_rows(file: TextIO, columns: Mapping[str, Array], lead: str = "") -> None:
    """`repr` gives the shortest digits that read back as the same double."""
    row = lead + ",".join(["%r"] * len(columns)) + "\n"
    for start in range(0, len(columns["x"]), _ROWS_AT_ONCE):
        block = (column[start : start + _ROWS_AT_ONCE].tolist() for column in columns.values())
        file.write("".join(row % values for values in zip(*block, strict=True)).replace("nan", ""))
