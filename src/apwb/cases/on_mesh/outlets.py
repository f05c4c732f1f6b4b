"""The slope that an `outflow` end goes by: the one given, or that of the reach above it.

A scheme keeps the normal depth where the outlet's face falls, and makes a brink of it otherwise.
That depth grows without bound as the slope vanishes, so where the bed leaves doubt, it is a brink.
"""

import math
from collections.abc import Mapping

import numpy as np

from apwb.cases.on_mesh.sampler import Sampler
from apwb.physics.ends import Side
from apwb.physics.ghosts import layer, solid_faces
from apwb.physics.grid import Array, Mask

#: The reach is this share of a line of cells, so that a finer mesh does not mistake a bump for it.
REACH_SHARE, FEWEST_FACES = 0.05, 8
#: A face is level unless it falls by more than this slope, and this share of its line's mean one.
LEAST_SLOPE, LEAST_SHARE_OF_MEAN = 1e-6, 0.1
#: A reach is smooth if its slope changes evenly, to this share. Fewer faces may do so by chance.
SMOOTH_WITHIN, FEWEST_SMOOTH_FACES = 0.1, 4


def with_outlet_slopes(
    sampler: Sampler, rises: tuple[Array, ...], gravity: float, given: Mapping[Side, float]
) -> tuple[Array, ...]:
    """`rises`, with the outlet's slope on each `outflow` face. It may write into them."""
    outlets = {
        side: _outlet_rise(sampler, side, rises[side.axis], gravity, given.get(side))
        for side, end in sampler.ends.items()
        if end.kind == "outflow"
    }
    changed = list(rises)
    for side, rise in outlets.items():
        if (rise != layer(changed[side.axis], side)).any():  # a flat bed's rises are a mere view
            changed[side.axis] = np.require(changed[side.axis], requirements="W")
            layer(changed[side.axis], side)[...] = rise
    return tuple(changed)


def _outlet_rise(
    sampler: Sampler, side: Side, rises: Array, gravity: float, slope: float | None
) -> Array:
    def from_the_outlet(faces: np.ndarray) -> np.ndarray:
        return faces.swapaxes(0, -1 - side.axis)[:: side.inward]

    axis, line = sampler.grid.axes[side.axis], from_the_outlet(rises)
    count = min(axis.cells, max(FEWEST_FACES, math.ceil(REACH_SHARE * axis.cells)))
    falls = -side.inward * line[:count]  # φ = −gz rises where the bed falls
    in_reach = np.ones(falls.shape, bool)
    if sampler.solid is not None:
        is_open = ~from_the_outlet(
            solid_faces(sampler.solid, side.axis, sampler.periodic[side.axis])
        )[:count]
        in_reach = np.logical_and.accumulate(is_open)
    if slope is not None:
        return -side.inward * slope * gravity * axis.width * in_reach[0]
    mean_fall = -side.inward * line.mean(axis=0)
    least = np.maximum(LEAST_SLOPE * gravity * axis.width, LEAST_SHARE_OF_MEAN * mean_fall)
    return -side.inward * _fall_of_reach(falls, in_reach, least)


def _fall_of_reach(falls: Array, in_reach: Mask, least: Array) -> Array:
    """A smooth reach's last fall; a rough one's mean, if all of it falls; and else 0."""
    count = np.maximum(in_reach.sum(axis=0), 1)
    mean = falls.sum(axis=0, where=in_reach) / count
    last, first = falls[0], np.take_along_axis(falls, count[None] - 1, axis=0)[0]
    even = last + np.multiply.outer(
        np.arange(len(falls)), (first - last) / np.maximum(count - 1, 1)
    )
    smooth = (np.abs(falls - even) <= SMOOTH_WITHIN * np.abs(mean)).all(axis=0, where=in_reach)
    smooth &= count >= FEWEST_SMOOTH_FACES
    all_fall = (falls > least).all(axis=0, where=in_reach)
    return np.where(all_fall, np.where(smooth, last, mean), np.minimum(last, 0) * smooth)
