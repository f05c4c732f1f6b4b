"""The mean of a function over each cell, however narrow its features are beside the mesh."""

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from apwb.cases.formula_parts import names_in, switches
from apwb.cases.formulas import value_of
from apwb.physics.bisection import bisect
from apwb.physics.grid import Array, Axis, lying_along
from apwb.physics.quadrature import GAUSS, Integrand, lattice_integrals

#: By the number of axes: the least number of pieces along each, and the tolerance for a piece.
_PIECES, _TOLERANCE = {1: 4096, 2: 192}, {1: 1e-13, 2: 1e-10}
#: The pieces for a function that must be averaged anew at each time.
_MOVING_PIECES = {1: 256, 2: 48}
_MOST_MARKED_PEAKS = 16


def cell_means(function: Integrand, axes: Sequence[Axis], marks: Sequence[Array]) -> Array:
    """`marks` has, for each axis, the places where the function is known to change abruptly."""
    ndim = len(axes)
    edges = [
        _edges(axis, _graded(axis, found), _PIECES[ndim])
        for axis, found in zip(axes, marks, strict=True)
    ]
    means = lattice_integrals(function, edges, _TOLERANCE[ndim])
    for k, (axis, cuts) in enumerate(zip(axes, edges, strict=True)):
        starts = np.searchsorted(cuts, axis.faces[:-1])
        means = np.add.reduceat(means, starts, axis=-1 - k) / axis.width
    return means


class FixedNodes(NamedTuple):
    """A rule that does not adapt: its `points`, and the way from values there to `means`."""

    points: tuple[Array, ...]
    means: Callable[[Array], Array]


def fixed_nodes(axes: Sequence[Axis], marks: Sequence[Array]) -> FixedNodes:
    points, weights, starts = [], [], []
    for k, (axis, found) in enumerate(zip(axes, marks, strict=True)):
        pieces = _MOVING_PIECES[len(axes)]
        cuts = _edges(axis, found, pieces)
        # On a mesh that is fine already, the middle of each piece is of the scheme's own order.
        nodes, shares = GAUSS if axis.cells < 4 * pieces else (np.array([0.5]), np.ones(1))
        points.append(lying_along(k, cuts[:-1, None] + np.diff(cuts)[:, None] * nodes))
        weights.append(lying_along(k, np.diff(cuts)[:, None] * shares / axis.width))
        starts.append(len(nodes) * np.searchsorted(cuts, axis.faces[:-1]))

    def means(values: Array) -> Array:
        for k in range(len(axes)):
            values = np.add.reduceat(values * weights[k], starts[k], axis=-1 - k)
        return values

    return FixedNodes(tuple(points), means)


def marks_of(tree: ast.expr, name: str, axis: Axis, constants: Mapping[str, float]) -> Array:
    """The places along one axis at which a formula jumps, bends or peaks, whatever else varies."""
    alone = [each for each in switches(tree, name) if names_in(each) - constants.keys() == {name}]
    marks, lattice = np.empty(0), np.linspace(axis.low, axis.high, 1025)
    # In abs(x − 500) < 2, finding 500 is what brings 498 and 502 to light, however close they are.
    for _ in range(4):
        known, places = len(marks), np.union1d(lattice, marks)
        for switch in alone:
            roots = _roots(lambda x, of=switch: value_of(of, {**constants, name: x}), places)  # type: ignore[misc]
            marks = np.union1d(marks, roots)
        if len(marks) == known or len(marks) > len(lattice):
            break
    return marks


def _roots(function: Callable[[Array], Array], places: Array) -> Array:
    """By bisection, to the last bit, between neighbouring places where the sign changes."""
    signs = np.sign(function(places))
    crossing = signs[:-1] * signs[1:] < 0
    low, high, sign = places[:-1][crossing], places[1:][crossing], signs[:-1][crossing]
    _, high = bisect(lambda middle: np.sign(function(middle)) == sign, low, high)
    lone_zero = (signs == 0) & (np.roll(signs, 1) != 0) | (signs == 0) & (np.roll(signs, -1) != 0)
    return np.r_[high, places[lone_zero]]


def _graded(axis: Axis, marks: Array) -> Array:
    """The marks with ever smaller pieces towards each, to catch a peak of any width there."""
    if len(marks) > _MOST_MARKED_PEAKS:
        return marks
    steps = (axis.high - axis.low) / _PIECES[2] * 0.25 ** np.arange(10)
    return (marks[:, None] + np.r_[0, steps, -steps]).ravel()


def _edges(axis: Axis, marks: Array, pieces: int) -> Array:
    faces, parts = axis.faces, -(-pieces // axis.cells)
    even = faces[:-1, None] + np.diff(faces)[:, None] * np.arange(parts) / parts
    return np.unique(np.r_[even.ravel(), faces[-1], marks.clip(axis.low, axis.high)])
