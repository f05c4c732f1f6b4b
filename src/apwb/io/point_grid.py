"""A raster written as a table, with a row of x, y and the value for each point."""

import re
from pathlib import Path

import numpy as np

from apwb.io.raster import RasterFile, edges
from apwb.io.table import Table, read_table
from apwb.io.units import foreign_unit
from apwb.physics.grid import Array

_NAMES = (r"(point_)?x([_ ].*)?|east(ing)?|lon.*", r"(point_)?y([_ ].*)?|north(ing)?|lat.*")


def is_point_grid(path: Path) -> bool:
    table = read_table(path)
    if table.kinds.count("number") < 3 or "date" in table.kinds:
        return False
    # On a lattice, unlike along a surveyed line, each x and each y comes again.
    return all(table.cells[i].duplicated().mean() > 0.3 for i in _place_columns(table))


def open_point_grid(path: Path, name: str, column: str | None) -> RasterFile:
    from apwb.io.projection import in_degrees, refusal

    table = read_table(path, [column])
    if table.kinds.count("number") < 3:
        raise ValueError("a raster as a table needs three columns: x, y and the value")
    places = _place_columns(table)
    others = [i for i, kind in enumerate(table.kinds) if kind == "number" and i not in places]
    others = [i for i in others if table.names[i] or not any(table.names)]  # not an index
    if column is None and len(others) != 1:
        raise table.question("it is not clear which column to read", "column")
    chosen = others[0] if column is None else table.find("column", column)
    x, y = map(table.numbers, places)
    for place, along in zip(places, (x, y), strict=True):
        table.refuse(~np.isfinite(along), place, "is not a place")
    if table.names[places[0]].lower().startswith("lon"):
        raise in_degrees(name, x.mean(), y.mean())
    if unit := foreign_unit(table.headings[places[0]]):
        raise refusal(name, f"its x and y are in {unit.name}", "-s_srs EPSG:FROM -t_srs EPSG:TO")
    (columns, x_edges), (rows, y_edges) = _lattice(x, "x"), _lattice(y, "y")
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    if shape[0] * shape[1] > 20 * len(x):
        raise ValueError("its points are scattered; put them on a lattice with `gdal_grid`")
    repeated = np.ones(len(x), dtype=bool)
    repeated[np.unique(rows * shape[1] + columns, return_index=True)[1]] = False
    table.refuse(repeated, chosen, "is a second value for the same x and y")
    values = np.full(shape, np.nan)
    values[rows, columns] = table.numbers(chosen)
    unit = foreign_unit(table.headings[chosen])
    return RasterFile(name, (x_edges, y_edges), shape, lambda *window: values[window], None, unit)


def _named(table: Table, pattern: str) -> list[int]:
    return [i for i, name in enumerate(table.names) if re.fullmatch(pattern, name, re.I)]


def _place_columns(table: Table) -> list[int]:
    if all(_named(table, pattern) for pattern in _NAMES):
        return [_named(table, pattern)[0] for pattern in _NAMES]
    return [i for i, kind in enumerate(table.kinds) if kind == "number"][:2]


def _lattice(points: Array, axis: str) -> tuple[np.ndarray, tuple[float, float]]:
    """Each point's cell along an axis, and the outer edges."""
    distinct = np.unique(points)
    steps = np.diff(distinct)
    distinct = distinct[np.r_[True, steps > 1e-6 * steps.max(initial=0)]]  # merge round-off
    low, high = edges(distinct, axis)
    return ((points - low) / (high - low) * len(distinct)).astype(int), (low, high)
