"""A stage's system on two axes, where waves or diffusion cross many cells in a step.

Conjugate gradients, preconditioned by a V-cycle. As in the step itself, passes follow each other
row by row, and only over each row's span.
"""

import math
from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.coarsening import Level, join, span_of, spread

MOST_ITERATIONS = 100
#: Sweeps of Jacobi's method on each side of a coarser level. A row stays in the cache for all of
#: them, so they cost less than the iterations that they save. The number must be even.
SWEEPS = 4
#: Chebyshev's weights, which damp the eigenvalues that a coarser level cannot see: 0.35 to 2.
WEIGHTS = tuple(1 / (1.175 + 0.825 * math.cos(math.pi * (n + 0.5) / SWEEPS)) for n in range(SWEEPS))

# The passes of a V-cycle. Sweeps have the numbers in between, and the last one is FINISH.
SCALE, RESTRICT, CORRECT, FINISH = 0, SWEEPS, SWEEPS + 1, 2 * SWEEPS + 1
# Those of conjugate gradients.
TURN, APPLY, DESCEND = range(FINISH + 1, FINISH + 4)


@inlined
def _matrix(level: Level, block: Row) -> Any:
    links = row_at(block, level.links_x), row_at(block, level.links_y)
    return row_at(block, level.capacity), *links, level.stride


@inlined
def _applied(matrix: Any, x: Row, i: int) -> float:
    """A row of the matrix times x, from differences, so that stiff links cancel nothing."""
    capacity, links_x, links_y, s = matrix
    along = links_x[i] * (x[i] - x[i - 1]) + links_x[i + 1] * (x[i] - x[i + 1])
    across = links_y[i] * (x[i] - x[i - s]) + links_y[i + s] * (x[i] - x[i + s])
    return capacity[i] * x[i] + along + across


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
def _residual(matrix: Any, rhs: Row, x: Row, left: Row, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        left[i] = rhs[i] - _applied(matrix, x, i)


@routine
def _apply(matrix: Any, x: Row, image: Row, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        image[i] = _applied(matrix, x, i)


@routine
def _dot(first: Row, second: Row, lo: int, hi: int) -> float:
    total = 0.0
    for i in range(lo, hi):
        total = plus(total, first[i] * second[i])
    return total


@routine
def _descend(x: Row, residual: Row, way: Row, image: Row, lo: int, hi: int, length: float) -> float:
    no_overlap()
    total = 0.0
    for i in range(lo, hi):
        x[i] += length * way[i]
        residual[i] -= length * image[i]
        total = plus(total, abs(residual[i]))
    return total


@routine
def _pass(code: int, level: Level, below: Level, block: Row, row: int, number: float) -> float:
    """One row of a pass, and its part of the pass's sum. `below` is `level` if there is none."""
    (first, last), s = span_of(level, block, row), level.stride
    lo, hi, coarser = row * s + first, row * s + last, below.rhs != level.rhs
    matrix, inverse = _matrix(level, block), row_at(block, level.inverse)
    rhs, way = row_at(block, level.rhs), row_at(block, level.way)
    estimate, spare = row_at(block, level.estimate), row_at(block, level.spare)
    written, total = spare, 0.0
    if code == SCALE:
        for i in range(lo, hi):
            spare[i] = WEIGHTS[0] * inverse[i] * rhs[i]
    elif code == RESTRICT:
        if coarser:
            _residual(matrix, rhs, estimate, spare, lo, hi)
            join(level, below, block, row, spare, row_at(block, below.rhs))
    elif code == CORRECT:
        if coarser:
            spread(level, below, block, row, estimate, row_at(block, below.estimate))
        written = estimate
    elif code <= FINISH:  # two arrays take turns, and the way up mirrors the way down
        old, written = (spare, estimate) if code % 2 else (estimate, spare)
        _sweep(matrix, inverse, rhs, old, written, lo, hi, WEIGHTS[min(code, FINISH - code)])
        if code == FINISH and level.way:
            total = _dot(rhs, estimate, lo, hi)
    elif code == TURN:
        for i in range(lo, hi):
            way[i] = estimate[i] + (number * way[i] if number else 0.0)
        written = way
    elif code == APPLY:
        _apply(matrix, way, spare, lo, hi)
        total = _dot(way, spare, lo, hi)
    else:
        total = _descend(row_at(block, level.unknown), rhs, way, spare, lo, hi, number)
        written = row_at(block, level.unknown)
    if level.periodic_x:
        written[row * s - 1], written[row * s + level.nx] = written[hi - 1], written[lo]
    if level.periodic_y and row == level.ny - 1:
        for i in range(level.nx):
            written[i - s], written[level.ny * s + i] = written[row * s + i], written[i]
    return total


@routine
def _run(first: int, last: int, level: Level, below: Level, block: Row, number: float) -> float:
    """Passes from `first` to `last`, each a row behind the one before. Return their sum."""
    lag, total = level.ny if level.periodic_y else 1, 0.0
    for front in range(level.ny + lag * (last - first)):
        for code in range(first, last + 1):
            row = front - lag * (code - first)
            if 0 <= row < level.ny:
                total += _pass(code, level, below, block, row, number)
    return total


@inlined
def _cycle(levels: Any, depth: int, block: Row, codes: Any) -> float:
    """Turn the residual into an estimate of the error, and return the product of the two."""
    product = 0.0
    for turn in range(2 * depth):
        n, first = min(turn, 2 * depth - 1 - turn), codes[SCALE if turn < depth else CORRECT]
        product = _run(first, first + SWEEPS, levels[n], levels[min(n + 1, depth - 1)], block, 0.0)
    return product


@routine
def _guess(top: Level, block: Row, other: Row) -> tuple[float, float]:
    """Move the best mix of the unknown and `other` into `estimate`.

    Return its product with the right-hand side, and the size of that side.
    """
    no_overlap()
    matrix, rhs, x = _matrix(top, block), row_at(block, top.rhs), row_at(block, top.unknown)
    xx = xo = oo = xr = other_r = size = 0.0
    for row in range(top.ny):
        first, last = span_of(top, block, row)
        for i in range(row * top.stride + first, row * top.stride + last):
            image = _applied(matrix, x, i)
            xx, xo = plus(xx, x[i] * image), plus(xo, other[i] * image)
            oo, size = plus(oo, other[i] * _applied(matrix, other, i)), plus(size, abs(rhs[i]))
            xr, other_r = plus(xr, x[i] * rhs[i]), plus(other_r, other[i] * rhs[i])
    shared = xo / (xx + 1e-300)
    new = oo - shared * xo  # if the two are all but parallel, this is round-off
    of_other = (other_r - shared * xr) / new if new > 1e-10 * oo else 0.0
    of_x, estimate = xr / (xx + 1e-300) - shared * of_other, row_at(block, top.estimate)
    for row in range(top.ny):
        first, last = span_of(top, block, row)
        for i in range(row * top.stride + first, row * top.stride + last):
            estimate[i], x[i] = of_x * x[i] + of_other * other[i], 0.0
    return of_x * xr + of_other * other_r, size


@kernel
def solve(levels: Any, depth: int, values: Array, other: int, codes: Any, tolerance: float) -> int:
    """Return the iterations, or −1 if they did not converge.

    The unknown, and the array that begins at `other`, come with earlier solutions.
    `codes` counts from 0. A pass's number is read from it, or Numba would compile one for each.
    """
    top, block = levels[0], row_at(values, 0)
    turn, apply, descend = codes[TURN], codes[APPLY], codes[DESCEND]
    # The guess becomes the first direction, so it is kept only as far as it helps.
    (product, goal), share = _guess(top, block, row_at(block, other)), 0.0
    for iteration in range(MOST_ITERATIONS):
        length = product / (_run(turn, apply, top, top, block, share) + 1e-300)
        left = _run(descend, descend, top, top, block, length)
        if not left > tolerance * goal:
            return iteration if left <= tolerance * goal else -1  # or it is not a number
        before, product = product, _cycle(levels, depth, block, codes)
        share = product / before if iteration else 0.0
    return -1
