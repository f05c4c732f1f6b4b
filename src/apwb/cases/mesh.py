"""The keys `domain` and `cells`, and places in the domain."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from apwb.cases.keys import MISSING, blaming, spelling
from apwb.cases.scalars import as_items, as_number, as_pair
from apwb.errors import CaseError
from apwb.io.raster import Raster, RasterFile
from apwb.physics.grid import Axis, Grid
from apwb.size_limits import MAX_CELLS, MAX_PLANE_CELLS

Interval: TypeAlias = tuple[float, float]
Domain: TypeAlias = Interval | tuple[Interval, Interval]
Cells: TypeAlias = int | tuple[int, int]
#: x, or (x, y).
Place: TypeAlias = float | tuple[float, float]


def as_grid(domain: Any, cells: Any, terrain: Raster | RasterFile | None = None) -> Grid:
    """The mesh. A raster of the terrain stands in for either key that is not given."""
    if terrain is None and (domain is None or cells is None):
        absent = (key for key, value in (("domain", domain), ("cells", cells)) if value is None)
        raise CaseError("\n".join(f"{key}: {MISSING}" for key in absent))
    with blaming("domain"):
        intervals = _intervals(terrain.extent if terrain and domain is None else domain)
    with blaming("cells"):
        lengths = [high - low for low, high in intervals]
        if terrain and cells is None:
            pairs = zip(lengths, terrain.spacing, strict=True)
            cells = [max(2, round(min(length / width, 1e18))) for length, width in pairs]
        counts = _counts(cells, lengths)
    grid = Grid(tuple(Axis(*ends, n) for ends, n in zip(intervals, counts, strict=True)))
    for axis in grid.axes:
        if not max(1e-13 * abs(axis.low), 1e-13 * abs(axis.high), 1e-100) < axis.width < 1e100:
            raise CaseError(f"domain: double precision cannot hold cells {axis.width:g} wide")
    return grid


def mesh_keys(grid: Grid) -> dict[str, Any]:
    """`domain` and `cells`, as a case keeps them."""
    domain = tuple((axis.low, axis.high) for axis in grid.axes)
    if grid.ndim == 1:
        return {"domain": domain[0], "cells": grid.size}
    return {"domain": domain, "cells": grid.shape[::-1]}


def is_plane(domain: Any) -> bool:
    return any(as_items(each) is not None for each in as_items(domain) or ())


def as_place(given: Any, grid: Grid) -> Place:
    """A point of the domain."""
    items = as_items(given) or (given,)
    if len(items) != grid.ndim:
        raise ValueError("must be one number, x" if grid.ndim == 1 else "must be a point, [x, y]")
    point = tuple(map(as_number, items))
    for value, axis in zip(point, grid.axes, strict=True):
        if not axis.low - 1e-3 * axis.width <= value <= axis.high + 1e-3 * axis.width:
            domain = ", ".join(f"[{each.low:.12g}, {each.high:.12g}]" for each in grid.axes)
            raise ValueError(f"{grid.in_words(point)} is outside the domain, {domain}")
    return point[0] if grid.ndim == 1 else (point[0], point[1])


def as_gauges(given: Any, grid: Grid) -> dict[str, Place] | None:
    if not isinstance(given, Mapping):
        place = "420" if grid.ndim == 1 else "[420, 35]"
        raise ValueError(f"give each gauge a name and a place, as in {{bridge: {place}}}")
    gauges = {}
    for key, place in given.items():
        name = spelling(key)
        with blaming(name[:60]):
            if ":" in name and place is None:
                raise ValueError("put a space after the colon")
            if name in gauges or not name.strip():
                raise ValueError("each gauge needs a name of its own")
            gauges[name] = as_place(place, grid)
    return gauges or None


def _intervals(domain: Any) -> list[Interval]:
    example = "[0, 1], or two such pairs, as in [[0, 5], [0, 3]]"
    if is_plane(domain) and len(domain) != 2:
        raise ValueError(f"must be two numbers, as in {example}")
    intervals = [as_pair(each, example) for each in (domain if is_plane(domain) else [domain])]
    for (low, high), (first, last) in zip(
        intervals, (("left", "right"), ("bottom", "top")), strict=False
    ):
        if not low < high:
            hint = "; the order is [[x0, x1], [y0, y1]]" * (len(intervals) == 2)
            raise ValueError(
                f"the {first} end {low:.12g} must be below the {last} end {high:.12g}{hint}"
            )
    return intervals


def _counts(cells: Any, lengths: list[float]) -> list[int]:
    if isinstance(cells, str) and (pair := re.fullmatch(r"(\d+) ?[x×] ?(\d+)", cells.strip())):
        cells = pair.groups()
    counts = [_count(each) for each in as_items(cells) or (cells,)]
    if len(counts) == 1 and len(lengths) == 2:  # cells as nearly square as can be
        counts.append(max(2, round(min(counts[0] * lengths[1] / lengths[0], 1e18))))
    if len(counts) != len(lengths):
        raise ValueError(
            "must be two numbers, [nx, ny]"
            if len(lengths) == 2
            else "must be one number; for two dimensions write `domain: [[x0, x1], [y0, y1]]`"
        )
    if len(counts) == 2 and counts[0] * counts[1] > MAX_PLANE_CELLS:
        raise ValueError(
            f"{counts[0]} × {counts[1]} is past the limit of {MAX_PLANE_CELLS} cells; "
            "give fewer `cells`, or a smaller `domain`"
        )
    return counts


def _count(given: Any) -> int:
    number = as_number(given)
    if number < 2:
        raise ValueError(f"must be greater than or equal to 2, not {number:g}")
    if number > MAX_CELLS:
        raise ValueError(f"{number:.12g} is past the limit of {MAX_CELLS} cells along an axis")
    if not number.is_integer():
        raise ValueError(f"must be a whole number, not {number:.12g}")
    return int(number)
