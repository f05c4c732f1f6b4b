"""Integrals of an interaction's W over cells, in which a kink or a singularity costs no order."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from apwb.physics.grid import Array, Grid, along, midpoints
from apwb.physics.quadrature import lattice_integrals

#: W(x) or W(x, y), for flat arrays of displacements.
Kernel: TypeAlias = Callable[..., Array]


def cell_integrals(kernel: Kernel, grid: Grid, periodic: Sequence[bool]) -> Array:
    """∫W over the cell that is 0, 1, ..., N cells away along each axis.

    Raises ValueError if W is not even or not integrable.
    """
    widths = [width / 2 for width in grid.spacing]
    counts = [a.cells if p else 2 * a.cells + 1 for a, p in zip(grid.axes, periodic, strict=True)]
    with np.errstate(all="ignore"):
        if grid.ndim == 1:
            halves = _on_a_line(kernel, widths[0], counts[0])
        else:
            halves = _on_a_plane(kernel, widths, counts)
    for axis, count in enumerate(counts):
        order = np.arange(count)
        if periodic[axis]:  # past half the period, the other image is the nearer
            order = np.r_[order, order[::-1], 0]
        order = np.r_[0, order]  # a cell's own two halves are alike
        halves = halves[along(axis, order[::2])] + halves[along(axis, order[1::2])]
    return halves


def _on_a_line(kernel: Kernel, width: float, count: int) -> Array:
    """Gauss's rule where two of its orders agree, and adaptive quadrature elsewhere."""
    starts = width * np.arange(count)

    def gauss(order: int, side: int) -> Array:
        nodes, weights = np.polynomial.legendre.leggauss(order)
        points = starts[:, None] + width * (nodes + 1) / 2
        values = kernel(side * points.ravel()).reshape(points.shape)
        if not np.isfinite(values).all():
            raise ValueError(f"not finite at x = {side * points[~np.isfinite(values)][0]:g}")
        return values @ weights * (width / 2)

    integrals, mirrored, rougher = gauss(4, 1), gauss(4, -1), gauss(3, 1)
    tolerance = 1e-9 * np.abs(integrals).max()
    if (odd := np.abs(integrals - mirrored) > tolerance).any():
        x = starts[np.argmax(odd)] + width / 2
        raise ValueError(
            f"must be even, but differs between x = {x:g} and {-x:g}; write it in abs(x)"
        )
    near = width * np.array([1e-20, 1e-40])
    far, close = np.abs(near * kernel(near))
    if close > 0.4 * far or np.isinf(close):  # x W(x) has to vanish with x
        raise ValueError("is not integrable at x = 0; it must grow clearly more slowly than 1/|x|")
    for index in np.flatnonzero(np.abs(integrals - rougher) > tolerance):
        integrals[index] = _integral(kernel, starts[index], width, tolerance)
    return integrals


def _integral(kernel: Kernel, start: float, width: float, tolerance: float) -> float:
    from scipy.integrate import quad

    def at(x: float) -> float:
        return float(kernel(np.array([x]))[0])

    value, _, _, *trouble = quad(at, start, start + width, epsabs=tolerance, full_output=True)
    if trouble or not np.isfinite(value):
        raise ValueError(f"is not integrable near x = {start + width / 2:g}")
    return float(value)


def _on_a_plane(kernel: Kernel, widths: Sequence[float], counts: Sequence[int]) -> Array:
    """∫W over each box of a lattice that has its corner at 0."""
    edges: list[np.ndarray] = [
        width * np.arange(count + 1) for width, count in zip(widths, counts, strict=True)
    ]
    probes = (midpoints(each)[:: len(each) // 64 + 1] for each in edges)
    x, y = (each.ravel() for each in np.meshgrid(*probes))
    values = kernel(x, y)
    for mirrored in (kernel(-x, y), kernel(x, -y)):
        if not np.allclose(
            values, mirrored, rtol=1e-9, atol=1e-9 * np.abs(values).max(), equal_nan=True
        ):
            raise ValueError("must be even in x and in y; write it in r, or in abs(x) and abs(y)")
    near = widths[0] * np.array([1e-20, 1e-40])
    far, close = np.abs(near**2 * kernel(near, near))
    if close > 0.4 * far or np.isinf(close):  # r² W(r) has to vanish with r
        raise ValueError("is not integrable at r = 0; it must grow clearly more slowly than 1/r²")
    integrals = lattice_integrals(kernel, edges, tolerance=1e-8)
    for row, column in np.argwhere(~np.isfinite(integrals))[:1]:
        raise ValueError(f"not finite near x = {edges[0][column]:g}, y = {edges[1][row]:g}")
    return integrals
