"""A field looked at in subcells, for what lies between the centres of the mesh.

Water goes from one cell to the next by the lowest of the ways that run across the first cell to
some row of subcells, along that row, and across the second. Every such way crosses a levee that
parts the two cells, at whatever angle, while one of them passes a lone pillar or finds a breach.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from apwb.cases.fields import Field, evaluate
from apwb.cases.formula_parts import is_quadratic
from apwb.cases.formulas import Values, parse_formula
from apwb.cases.on_mesh.resampling import subcells
from apwb.cases.on_mesh.sampler import Sampler
from apwb.cases.on_mesh.terrain import as_outline
from apwb.cases.rasters import Window
from apwb.cases.tables import Table, interpolated
from apwb.io.raster import Raster
from apwb.physics.ends import Side
from apwb.physics.grid import Array, Grid

#: A formula is looked at in up to so many subcells along a cell, and, by the mesh's axes, in all.
_MOST_PER_CELL, _MOST_SUBCELLS = 31, {1: 1e6, 2: 8e6}
_BAND = 1_000_000


class Survey(NamedTuple):
    """What the subcells show of each cell."""

    #: By side, the highest point on the way to each row of subcells there: (*grid.shape, rows).
    ways_out: dict[Side, Array]
    top: Array


def surveyed(sampler: Sampler, given: Field, of_solids: bool = False) -> Survey | None:
    """None if the field holds nothing finer than the mesh, or cannot be looked at more finely."""
    grid = sampler.grid

    def heights(values: Array) -> Array:
        return (values != 0).astype(float) if of_solids else values

    if isinstance(given, Window):
        raster = as_outline(given) if of_solids else given.adjusted
        return _of_a_raster(grid, raster, interpolate=not of_solids)
    if isinstance(given, Table):
        return _of_a_profile(grid, given, heights)
    if isinstance(given, str):
        formula = parse_formula(given)
        needs_terrain = formula.variables - {*grid.names, *sampler.constants}  # known only by cell
        if needs_terrain or (is_quadratic(formula.tree, grid.names) and not of_solids):
            return None
    elif not callable(given):
        return None

    def at(*points: Array) -> Array:
        named: Values = {**sampler.constants, **dict(zip(grid.names, points, strict=True))}
        values = evaluate(given, points, named.__getitem__)
        return np.where(np.isfinite(values), heights(values), -np.inf)

    with suppress(ValueError):  # a function may be made for the mesh's own points alone
        return _of_a_function(grid, at)
    return None


def _of_a_function(grid: Grid, function: Callable[..., Array]) -> Survey | None:
    most = min(_MOST_PER_CELL, (_MOST_SUBCELLS[grid.ndim] / grid.size) ** (1 / grid.ndim))
    count = int(most - 1) // 2 * 2 + 1  # odd, so that the centre is among them
    if count < 3:
        return None
    offsets = (np.arange(count) - count // 2) / count
    x = (grid.x[:, None] + grid.dx * offsets).ravel()

    def block(band: slice) -> Array:
        if grid.ndim == 1:
            return function(x).reshape(1, -1, 1, count)
        y = (grid.y[band, None] + grid.dy * offsets).reshape(-1, 1)
        return function(x, y).reshape(-1, count, len(grid.x), count).swapaxes(1, 2)

    return _ways_out(grid, map(block, _bands(grid, count**grid.ndim)), from_lowest=False)


def _of_a_raster(grid: Grid, raster: Raster, interpolate: bool) -> Survey | None:
    interpolate &= grid.size < _MOST_SUBCELLS[2] / 2
    if not interpolate and grid.cell_volume < 0.999 * np.prod(raster.spacing):
        return None
    values, (columns, rows) = subcells(raster, grid, interpolate)
    if (per_cell := columns.shape[1] * rows.shape[1]) == 1:
        return None
    bands = _bands(grid, per_cell)
    blocks = (values[rows[band, None, :, None], columns[:, None, :]] for band in bands)
    return _ways_out(grid, blocks, from_lowest=True)


def _of_a_profile(grid: Grid, table: Table, heights: Callable[[Array], Array]) -> Survey:
    """Exact, since a table is highest at one of its rows."""
    axis = grid.axes[0]
    profile, cuts = table.over(axis), np.linspace(axis.low, axis.high, 2 * axis.cells + 1)
    at_cuts = heights(interpolated(profile, cuts))
    halves = np.maximum(at_cuts[:-1], at_cuts[1:])
    within = (profile.points > axis.low) & (profile.points < axis.high)
    rows = np.searchsorted(cuts, profile.points[within]) - 1
    np.maximum.at(halves, rows, heights(profile.values[within]))
    centres = at_cuts[1::2]
    ways = (halves[::2], halves[1::2], centres, centres)
    ways_out = {
        Side(k // 2, bool(k % 2)): np.broadcast_to(way, grid.shape)[..., None]
        for k, way in enumerate(ways[: 2 * grid.ndim])
    }
    return Survey(ways_out, np.broadcast_to(np.maximum(*ways[:2]), grid.shape))


def _bands(grid: Grid, per_cell: int) -> Iterator[slice]:
    """Rows of the mesh, few enough at a time for their subcells to take little memory."""
    rows, step = grid.size // len(grid.x), max(1, _BAND // (len(grid.x) * per_cell))
    return (slice(start, start + step) for start in range(0, rows, step))


def _ways_out(grid: Grid, blocks: Iterator[Array], from_lowest: bool) -> Survey:
    """Each block is (rows of cells, cells in a row, rows of subcells, subcells in a row).

    A way starts at the cell's centre, where a formula was sampled. A raster's cell has a mean
    instead, and its ways start at its lowest point, so that a levee through it parts it from one
    of its neighbours and not from both.
    """
    ways: dict[Side, list[Array]] = {}
    tops = []
    for block in blocks:
        *cells, rows, columns = block.shape
        if from_lowest:
            start = np.divmod(block.reshape(*cells, -1).argmin(axis=-1), columns)
        else:
            start = np.full(cells, rows // 2), np.full(cells, columns // 2)
        for k in range(grid.ndim):
            lanes = block.swapaxes(-1, -2) if k else block
            lane, place = (each[..., None] for each in (start[::-1] if k else start))
            across = np.take_along_axis(lanes, place[..., None], axis=-1)[..., 0]
            to_lane = _highest_from(across, lane)
            steps = np.arange(lanes.shape[-1])
            for high, onward in ((False, steps <= place), (True, steps >= place)):
                along_lane = lanes.max(axis=-1, where=onward[..., None, :], initial=-np.inf)
                ways.setdefault(Side(k, high), []).append(np.maximum(to_lane, along_lane))
        tops.append(block.max(axis=(-1, -2)))
    ways_out = {
        side: np.concatenate(parts).reshape(*grid.shape, -1) for side, parts in ways.items()
    }
    return Survey(ways_out, np.concatenate(tops).reshape(grid.shape))


def _highest_from(values: Array, start: np.ndarray) -> Array:
    """Along the last axis, the highest value between `start` and each place."""
    steps = np.arange(values.shape[-1])
    onward = np.maximum.accumulate(np.where(steps >= start, values, -np.inf), axis=-1)
    back = np.maximum.accumulate(np.where(steps <= start, values, -np.inf)[..., ::-1], axis=-1)
    return np.maximum(onward, back[..., ::-1])
