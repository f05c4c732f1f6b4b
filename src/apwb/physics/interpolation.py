"""Values between the cell centres: linear, and level in the half cell at a side."""

from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array, Axis, Grid


class Stencil(NamedTuple):
    """The flat indices of the cells around a place, and their weights. Its own cell is first."""

    cells: np.ndarray
    weights: Array


def position_on(axis: Axis, at: Array) -> Array:
    """In cells from the first centre, and no further out than the centres go."""
    return np.clip((at - axis.low) / axis.width - 0.5, 0, axis.cells - 1)


def stencil(grid: Grid, place: Array) -> Stencil:
    """`place` has x, or x and y, on its first axis. Any further axis is kept, for many places."""
    cells, weights, stride = [np.zeros((), int)], [np.ones(())], 1
    for at, axis in zip(place, grid.axes, strict=True):
        position = position_on(axis, at)
        own = (position + 0.5).astype(int)
        other, share = own + np.sign(position - own).astype(int), abs(position - own)
        cells = [cell + stride * index for index in (own, other) for cell in cells]
        weights = [weight * factor for factor in (1 - share, share) for weight in weights]
        stride *= axis.cells
    return Stencil(np.array(cells), np.array(weights))
