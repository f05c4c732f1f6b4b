"""Less data for the same picture. What a pixel cannot show is dropped, but never an extreme."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array
from apwb.result import Snapshot

#: More than a panel has pixels across.
CURVE_STRIPS = 1000
#: Fewer than a map has pixels across, so that none is lost in drawing it.
MAP_BLOCKS = 500


def visible(x: Array, *curves: Array) -> np.ndarray:
    """The indices of the lowest and the highest point of each curve, in each strip of rising x."""
    if len(x) <= 2 * CURVE_STRIPS:
        return np.arange(len(x))
    edges = np.linspace(x[0], x[-1], CURVE_STRIPS, endpoint=False)
    starts = np.unique(np.searchsorted(x, edges))
    sizes = np.diff(starts, append=len(x))
    kept = [np.array([0, len(x) - 1])]
    for values in curves:
        for pick in (np.fmin, np.fmax):
            extreme = np.repeat(pick.reduceat(values, starts), sizes)
            hits = np.flatnonzero((values == extreme) | np.isnan(extreme))  # a gap stays a gap
            kept.append(hits[np.searchsorted(hits, starts)])
    return np.unique(np.concatenate(kept))


def thinned(x: Array, *curves: Array) -> list[Array]:
    """x and the curves, at the `visible` points."""
    kept = visible(x, *curves)
    return [each[kept] for each in (x, *curves)]


def block_size(shape: tuple[int, ...]) -> tuple[int, ...]:
    """How many cells make one pixel of a map, along each axis of the array."""
    return tuple(math.ceil(cells / MAP_BLOCKS) for cells in shape)


def in_blocks(field: Array, size: tuple[int, ...]) -> Array:
    """A field as (row, column, cell of that block). NaN fills what overhangs the mesh."""
    overhang = [(0, -cells % each) for cells, each in zip(field.shape, size, strict=True)]
    whole = np.pad(field.astype(float), overhang, constant_values=np.nan)
    rows, columns = whole.shape[0] // size[0], whole.shape[1] // size[1]
    return whole.reshape(rows, size[0], columns, size[1]).swapaxes(1, 2).reshape(rows, columns, -1)


def coarsened(field: Array, how: str = "extreme") -> Array:
    """A value for each pixel: its cells' `mean`, their `max`, or the `extreme` one, which is the
    furthest from that mean. Cells that are NaN do not count."""
    blocks = in_blocks(field, block_size(field.shape))
    if blocks.shape[-1] == 1:
        return blocks[..., 0]
    low: Array = np.fmin.reduce(blocks, axis=-1)
    high: Array = np.fmax.reduce(blocks, axis=-1)
    if how == "max":
        return high
    with np.errstate(invalid="ignore"):
        mean = np.nansum(blocks, axis=-1) / np.isfinite(blocks).sum(axis=-1)
    if how == "mean":
        return mean
    kept = np.where(mean - low > high - mean, low, high)
    for each, pick in ((low, np.fmin), (high, np.fmax)):  # nor may the overall extremes be lost
        kept = np.where(each == pick.reduce(each, axis=None), each, kept)
    return kept


def evenly(count: int, most: int) -> list[int]:
    """At most `most` of `count` indices, with the first and the last."""
    return sorted({round(index) for index in np.linspace(0, count - 1, min(count, most))})


class Envelope(NamedTuple):
    """The least and the greatest value at each place, and the snapshots that hold the extremes."""

    low: Array
    high: Array
    lowest: int
    highest: int


def envelope(snapshots: Sequence[Snapshot], values_of: Callable[[Snapshot], Array]) -> Envelope:
    low = high = np.array(np.nan)
    least, greatest = (np.inf, 0), (-np.inf, 0)
    for index, snapshot in enumerate(snapshots):
        values = values_of(snapshot)
        low, high = np.fmin(low, values), np.fmax(high, values)
        least = min(least, (np.fmin.reduce(values, axis=None, initial=np.inf), index))
        greatest = max(greatest, (np.fmax.reduce(values, axis=None, initial=-np.inf), index))
    return Envelope(low, high, least[1], greatest[1])
