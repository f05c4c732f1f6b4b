"""A V-cycle of multigrid, which turns a residual into an estimate of the error.

As in the step itself, passes follow each other row by row, and only over each row's span.
The levels have a block of their own, in either precision. It begins with the sweeps' weights.
"""

import math
from typing import Any

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.coarsening import Level, join, span_of, spread

#: Sweeps of Jacobi's method on each side of a coarser level. A row stays in the cache for all of
#: them, so they cost less than the iterations that they save. The number must be even.
SWEEPS = 4
#: Chebyshev's weights, which damp the eigenvalues that a coarser level cannot see: 1/2 to 2.
WEIGHTS = tuple(4 / (5 + 3 * math.cos(math.pi * (n + 0.5) / SWEEPS)) for n in range(SWEEPS))

# The passes, down and then up. Sweeps have the other numbers, and the last of them is FINISH.
SCALE, RESTRICT, CORRECT, FINISH = 0, SWEEPS, SWEEPS + 1, 2 * SWEEPS + 1


@inlined
def matrix_of(level: Level, block: Row) -> Any:
    links = row_at(block, level.links_x), row_at(block, level.links_y)
    return row_at(block, level.capacity), *links, level.stride


@inlined
def applied(matrix: Any, x: Row, i: int) -> float:
    """A row of the matrix times x, from differences, so that stiff links cancel nothing."""
    capacity, links_x, links_y, s = matrix
    along = links_x[i] * (x[i] - x[i - 1]) + links_x[i + 1] * (x[i] - x[i + 1])
    across = links_y[i] * (x[i] - x[i - s]) + links_y[i + s] * (x[i] - x[i + s])
    return capacity[i] * x[i] + along + across


@inlined
def cells_of(level: Level, block: Row, row: int) -> tuple[int, int]:
    """A row's span, as indices into the level's arrays."""
    first, last = span_of(level, block, row)
    return row * level.stride + first, row * level.stride + last


@inlined
def wrap(level: Level, values: Row, row: int) -> None:
    """Fill the ghosts of the periodic axes, once this row is written."""
    s, nx = level.stride, level.nx
    if level.periodic_x:
        values[row * s - 1], values[row * s + nx] = values[row * s + nx - 1], values[row * s]
    if level.periodic_y and row == level.ny - 1:
        for i in range(nx):
            values[i - s], values[level.ny * s + i] = values[row * s + i], values[i]


@routine
def _sweep(
    matrix: Any, inverse: Row, rhs: Row, old: Row, new: Row, lo: int, hi: int, weight: float
) -> None:
    no_overlap()
    _, links_x, links_y, s = matrix
    for i in range(lo, hi):
        along = links_x[i] * old[i - 1] + links_x[i + 1] * old[i + 1]
        across = links_y[i] * old[i - s] + links_y[i + s] * old[i + s]
        new[i] = old[i] + weight * ((rhs[i] + along + across) * inverse[i] - old[i])


@routine
def _scale(inverse: Row, rhs: Row, new: Row, lo: int, hi: int, weight: float) -> None:
    """The first sweep, from zero."""
    no_overlap()
    for i in range(lo, hi):
        new[i] = weight * inverse[i] * rhs[i]


@routine
def _residual(matrix: Any, rhs: Row, x: Row, left: Row, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        left[i] = rhs[i] - applied(matrix, x, i)


@routine
def _visit(level: Level, below: Level, block: Row, first: int, finest: bool) -> float:
    """The passes from `first` on, a row apart. The coarsest level is its own `below`."""
    matrix, inverse = matrix_of(level, block), row_at(block, level.inverse)
    estimate, spare = row_at(block, level.estimate), row_at(block, level.spare)
    rhs, ny, coarser = row_at(block, level.rhs), level.ny, below.rhs != level.rhs
    lag, product = ny if level.periodic_y else 1, 0.0
    for front in range(ny + lag * SWEEPS):
        for code in range(first, first + SWEEPS + 1):
            row = front - lag * (code - first)
            if not 0 <= row < ny:
                continue
            lo, hi = cells_of(level, block, row)
            old, new = (spare, estimate) if code % 2 else (estimate, spare)
            if code == SCALE:
                _scale(inverse, rhs, new, lo, hi, block[0])
            elif code not in (RESTRICT, CORRECT):  # the way up mirrors the way down
                _sweep(matrix, inverse, rhs, old, new, lo, hi, block[min(code, FINISH - code)])
            elif coarser and code == RESTRICT:
                _residual(matrix, rhs, old, new, lo, hi)
                join(level, below, block, row, new, row_at(block, below.rhs))
            elif coarser:
                spread(level, below, block, row, new, row_at(block, below.estimate))
            wrap(level, new, row)
            for i in range(lo, hi if finest and code == FINISH else lo):
                product = plus(product, np.float64(rhs[i]) * new[i])
    return product


@inlined
def cycle(levels: Any, block: Row) -> float:
    """Fill the finest level's `estimate` from its `rhs`, and return the product of the two."""
    depth, product = len(levels), 0.0
    for turn in range(2 * depth):
        n, first = min(turn, 2 * depth - 1 - turn), CORRECT * (turn >= depth)
        product = _visit(levels[n], levels[min(n + 1, depth - 1)], block, first, n == 0)
    return product
