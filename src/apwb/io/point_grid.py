"""A raster written as a table, with a row of x, y and the value for each point."""

from pathlib import Path

import numpy as np

from apwb.io.columns import guess_values
from apwb.io.raster import RasterFile, edges
from apwb.io.table import Column, Table, read_table
from apwb.io.text import refuse
from apwb.io.units import foreign_unit
from apwb.physics.grid import Array

_NAMES = (r"(point_)?x([_ ].*)?|east(ing)?|lon.*", r"(point_)?y([_ ].*)?|north(ing)?|lat.*")


def is_point_grid(path: Path) -> bool:
    table = read_table(path)
    if len(table.numeric) < 3 or any(each.kind == "date" for each in table):
        return False
    # On a lattice, unlike along a surveyed line, each x and each y comes again.
    return all(each.cells.duplicated().mean() > 0.3 for each in _place_columns(table))


def open_point_grid(path: Path, name: str, column: str | None) -> RasterFile:
    from apwb.io.projection import in_degrees, refusal

    table = read_table(path, [column])
    if len(table.numeric) < 3:
        raise ValueError("a raster as a table needs three columns: x, y and the value")
    places = _place_columns(table)
    chosen = guess_values(table, places) if column is None else table.find("column", column)
    table.refuse_doubtful_commas([*places, chosen])
    x, y = (each.numbers for each in places)
    for each in places:
        refuse(each.cells[~np.isfinite(each.numbers)], "is not a place")
    if places[0].is_named("lon.*"):
        raise in_degrees(name, x.mean(), y.mean())
    if unit := foreign_unit(places[0].heading):
        raise refusal(name, f"its x and y are in {unit.name}", "-s_srs EPSG:FROM -t_srs EPSG:TO")
    (columns, x_edges), (rows, y_edges) = _lattice(x, "x"), _lattice(y, "y")
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    if shape[0] * shape[1] > 20 * len(x):
        raise ValueError("its points are scattered; put them on a lattice with `gdal_grid`")
    repeated = np.ones(len(x), dtype=bool)
    repeated[np.unique(rows * shape[1] + columns, return_index=True)[1]] = False
    refuse(chosen.cells[repeated], "is a second value for the same x and y")
    values = np.full(shape, np.nan)
    values[rows, columns] = chosen.numbers
    unit = foreign_unit(chosen.heading)
    return RasterFile(name, (x_edges, y_edges), shape, lambda *window: values[window], None, unit)


def _place_columns(table: Table) -> list[Column]:
    x, y = ([each for each in table if each.is_named(pattern)] for pattern in _NAMES)
    return [x[0], y[0]] if x and y else table.numeric[:2]


def _lattice(points: Array, axis: str) -> tuple[np.ndarray, tuple[float, float]]:
    """Each point's cell along an axis, and the outer edges."""
    distinct = np.unique(points)
    steps = np.diff(distinct)
    distinct = distinct[np.r_[True, steps > 1e-6 * steps.max(initial=0)]]  # merge round-off
    low, high = edges(distinct, axis)
    return ((points - low) / (high - low) * len(distinct)).astype(int), (low, high)
