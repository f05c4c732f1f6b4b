"""Barriers that are thinner than a cell, such as a levee: kept as a crest on a face, or reported.

The terrain is looked at in subcells. Water goes from one cell to the next by the lowest of the
ways that run across the first cell to some row of subcells, along that row, and across the second.
Every such way crosses a levee that parts the two cells, at whatever angle, while one of them
passes a lone pillar or finds a breach.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from apwb.cases.fields import Field, evaluate
from apwb.cases.formulas import Values, parse_formula
from apwb.cases.rasters import Window
from apwb.cases.resampling import filled, subcells
from apwb.cases.sampler import Sampler, highest_along, highest_around
from apwb.cases.tables import Table, interpolated
from apwb.cases.terrain import as_outline, solid_faces
from apwb.io.raster import Raster
from apwb.physics.ends import Side
from apwb.physics.ghosts import beside_faces, inside, layer
from apwb.physics.grid import Array, Grid, along

#: A formula is looked at in up to so many subcells along a cell, and, by the mesh's axes, in all.
_MOST_PER_CELL, _MOST_SUBCELLS = 31, {1: 1e6, 2: 8e6}
_BAND = 1_000_000


class Survey(NamedTuple):
    """What the subcells show of each cell."""

    #: By side, the highest point on the way to each row of subcells there: (*grid.shape, rows).
    ways_out: dict[Side, Array]
    top: Array


def terrain_crests(sampler: Sampler, key: str, given: Field, z: Array) -> tuple[Array, ...] | None:
    """How far a barrier on each face stands above the higher of its two cells, or None."""
    survey = _survey(sampler, given, lambda window: window.adjusted, lambda values: values)
    if survey is None:
        return None
    smooth = _smooth_summit(inside(z)) + 1e-12 * np.abs(z).max()
    crests = _crests(sampler, survey, z, smooth)
    if sampler.grid.ndim == 2:
        sampler.warn(key, _heights_lost(sampler, survey, z, crests, smooth))
    return crests if any(each.any() for each in crests) else None


def check_thin_solids(sampler: Sampler, given: Field) -> None:
    """Warn of a wall or a house that falls between the cells' centres."""
    survey = _survey(sampler, given, as_outline, lambda values: (values != 0).astype(float))
    if survey is None:
        return
    solid = np.zeros(sampler.grid.shape) if sampler.solid is None else sampler.solid.astype(float)
    lost = survey.top > highest_around(solid)
    walls = _crests(sampler, survey, np.pad(solid, 1, mode="edge"), np.zeros_like(solid))
    for k, wall in enumerate(walls):
        lost |= wall[along(k, slice(1, None))] > 0
    if lost.any():
        doubt = (
            f"a part thinner than a cell is lost near {sampler.grid.place(np.argmax(lost))}, and "
            "the flow passes through it; make it wider, or use more cells"
        )
        sampler.warn("solid", [doubt])


def _survey(
    sampler: Sampler,
    given: Field,
    raster_of: Callable[[Window], Raster],
    heights: Callable[[Array], Array],
) -> Survey | None:
    """None if the field holds nothing finer than the mesh, or cannot be looked at more finely."""
    grid = sampler.grid
    if isinstance(given, Window):
        raster = raster_of(given)
        values, (columns, rows) = filled(raster), subcells(raster, grid)
        if columns.shape[1] * rows.shape[1] == 1:
            return None
        bands = _bands(grid, columns.shape[1] * rows.shape[1])
        blocks = (values[rows[band, None, :, None], columns[:, None, :]] for band in bands)
        return _ways_out(grid, blocks, from_lowest=True)
    if isinstance(given, Table):
        return _survey_of_a_profile(grid, given, heights)
    most = min(_MOST_PER_CELL, (_MOST_SUBCELLS[grid.ndim] / grid.size) ** (1 / grid.ndim))
    count = int(most - 1) // 2 * 2 + 1  # odd, so that the centre is among them
    if isinstance(given, float | np.ndarray) or count < 3:
        return None
    if isinstance(given, str) and parse_formula(given).variables - {
        *grid.names,
        *sampler.constants,
    }:
        return None  # it depends on the terrain, which is known only in whole cells
    offsets = (np.arange(count) - count // 2) / count

    def block(band: slice) -> Array:
        points = [grid.x[:, None, None] + grid.dx * offsets]
        if grid.ndim == 2:
            points.append(grid.y[band, None, None, None] + grid.dy * offsets[:, None])
        else:
            points[0] = points[0][None]
        named: Values = {**sampler.constants, **dict(zip(grid.names, points, strict=True))}
        if callable(given):  # which may count on arrays like the mesh's
            full = np.broadcast_arrays(*points)
            flat = [each.reshape(-1, *[count] * (grid.ndim - 1)) for each in full]
            values = evaluate(given, flat, named.__getitem__).reshape(full[0].shape)
        else:
            values = evaluate(given, points, named.__getitem__)
        return np.where(np.isfinite(values), heights(values), -np.inf)

    with suppress(ValueError):  # a function may be made for the mesh's own points alone
        return _ways_out(grid, map(block, _bands(grid, count**grid.ndim)), from_lowest=False)
    return None


def _survey_of_a_profile(grid: Grid, table: Table, heights: Callable[[Array], Array]) -> Survey:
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


def _crests(sampler: Sampler, survey: Survey, z: Array, smooth: Array) -> tuple[Array, ...]:
    grid, crests = sampler.grid, []
    for k, axis in enumerate(grid.axes):
        # Heights are taken from each cell's own, as a periodic terrain may be tilted.
        above = [survey.ways_out[Side(k, high)] - inside(z)[..., None] for high in (True, False)]
        step = np.diff(beside_faces(z, k), axis=-1 - k)[along(k, slice(1, None))][..., None]
        beyond = np.roll(above[1], -1, axis=-2 - k) + step
        excess = (np.maximum(above[0], beyond) - step.clip(min=0)).min(axis=-1)
        excess[excess <= np.minimum(smooth, np.roll(smooth, -1, axis=-1 - k))] = 0.0
        if not sampler.periodic[k]:
            layer(excess, Side(k, True))[...] = 0.0
        crest = excess[along(k, np.arange(-1, axis.cells))]
        if sampler.solid is not None:
            crest[solid_faces(sampler, k)] = 0.0
        crests.append(crest)
    return tuple(crests)


def _smooth_summit(z: Array) -> Array:
    """How far a summit may rise above a cell, by the curvature that its neighbours confirm."""
    room = np.zeros_like(z)
    for axis in range(z.ndim):
        if z.shape[axis] > 2:
            index = np.arange(-1, z.shape[axis] - 1)
            bends = np.diff(z, 2, axis=axis).take(index, axis, mode="clip")
            room += (-highest_along(bends, axis)).clip(min=0) / 2
    if z.ndim == 2:  # a saddle has its ridge on the diagonal
        twist = np.gradient(np.gradient(z, axis=0), axis=1)
        room += np.maximum(-highest_around(twist), -highest_around(-twist)).clip(min=0) / 2
    return room


def _heights_lost(
    sampler: Sampler, survey: Survey, z: Array, crests: tuple[Array, ...], smooth: Array
) -> Iterator[str]:
    """Report what stands clear of the cells around it, and of their crests."""
    kept = inside(z).copy()
    for k, crest in enumerate(crests):
        beside = beside_faces(z, k)
        tops = np.maximum(beside[along(k, slice(-1))], beside[along(k, slice(1, None))]) + crest
        kept = np.maximum(kept, tops[along(k, slice(1, None))])
    highest, lowest = inside(highest_around(z)), -inside(highest_around(-z))
    lost = survey.top - np.maximum(highest_around(kept), highest)
    clear = lost > np.maximum((highest - lowest) / 2 + smooth, 1e-3 * np.ptp(z))
    if sampler.solid is not None:
        clear &= ~sampler.solid
    if clear.any():
        worst = np.argmax(np.where(clear, lost, 0))
        yield (
            f"features thinner than a cell lose height in {clear.sum()} of the cells, the most "
            f"being {lost.flat[worst]:.3g} near {sampler.grid.place(worst)}; use more cells if "
            "they matter"
        )
