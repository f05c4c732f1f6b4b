"""Integrals over many boxes at once, refined where the function jumps or peaks."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from apwb.physics.grid import Array

#: A function of one flat array for each coordinate.
Integrand: TypeAlias = Callable[..., Array]

# A jump is followed until this many boxes lie on it, and a single point for so many halvings.
_MOST_BOXES, _MOST_HALVINGS = 100_000, 70


class Rule(NamedTuple):
    """Nodes on [0, 1], and their weights."""

    nodes: Array
    weights: Array


GAUSS = Rule(0.5 + np.sqrt(0.15) * np.array([-1.0, 0, 1]), np.array([5.0, 8, 5]) / 18)
# Its outer nodes are just inside, so it notices a jump anywhere but on the box's own edge.
_LOBATTO = Rule(
    np.r_[1e-12, 0.5 - np.sqrt(0.05), 0.5 + np.sqrt(0.05), 1 - 1e-12], np.array([1.0, 5, 5, 1]) / 12
)


def lattice_integrals(function: Integrand, edges: Sequence[Array], tolerance: float) -> Array:
    """The integral over each box between the `edges` of each axis, x first, in array order.

    A box is split until two rules agree on it, to `tolerance` times the largest of the integrals.
    """
    counts = [len(each) - 1 for each in edges]
    boxes = np.arange(np.prod(counts))
    integrals, doubts = np.empty(len(boxes)), np.empty(len(boxes))

    def corners_and_sizes(chosen: np.ndarray) -> tuple[Array, Array]:
        indices = list(zip(edges, np.unravel_index(chosen, counts, order="F"), strict=True))
        corners = np.array([each[i] for each, i in indices])
        return corners, np.array([each[i + 1] for each, i in indices]) - corners

    for batch in np.array_split(boxes, 1 + len(boxes) // _MOST_BOXES):
        integrals[batch], doubts[batch] = _estimates(function, *corners_and_sizes(batch))
    allowed = tolerance * np.abs(integrals).max()
    rough = np.argsort(-doubts)[: min(np.count_nonzero(doubts > allowed), _MOST_BOXES)]
    if len(rough):
        integrals[rough] = _split(function, *corners_and_sizes(rough), allowed, _MOST_HALVINGS)
    return integrals.reshape(counts[::-1])


def _split(function: Integrand, corners: Array, sizes: Array, allowed: float, depth: int) -> Array:
    halves = _tensor(np.array([0.0, 0.5]), len(corners))
    corners = (corners[:, :, None] + sizes[:, :, None] * halves[:, None]).reshape(len(corners), -1)
    sizes = (sizes / 2).repeat(halves.shape[1], axis=1)
    integrals, doubts = _estimates(function, corners, sizes)
    rough = doubts > allowed
    if depth and 0 < rough.sum() <= _MOST_BOXES:
        integrals[rough] = _split(function, corners[:, rough], sizes[:, rough], allowed, depth - 1)
    return integrals.reshape(-1, halves.shape[1]).sum(axis=1)


def _estimates(function: Integrand, corners: Array, sizes: Array) -> tuple[Array, Array]:
    """Gauss's rule, and how far Lobatto's is from it."""

    def by(rule: Rule) -> Array:
        nodes = _tensor(rule.nodes, len(corners))
        points = (corners[:, :, None] + sizes[:, :, None] * nodes[:, None]).reshape(len(nodes), -1)
        weights = reduce(np.multiply, _tensor(rule.weights, len(corners)))
        return function(*points).reshape(-1, len(weights)) @ weights * sizes.prod(axis=0)

    with np.errstate(all="ignore"):
        integrals = by(GAUSS)
        return integrals, np.nan_to_num(np.abs(integrals - by(_LOBATTO)), posinf=0.0)


def _tensor(values: Array, ndim: int) -> Array:
    """Every choice of one of the values for each axis: (ndim, len(values)^ndim)."""
    return np.array(np.meshgrid(*[values] * ndim)).reshape(ndim, -1)
