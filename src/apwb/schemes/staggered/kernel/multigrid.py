"""A stage's system on two axes, where waves or diffusion cross many cells in a step.

Conjugate gradients, preconditioned by a V-cycle. As in the step itself, passes follow each other
row by row, and only over each row's span.
"""

from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.coarsening import Level, join, span_of, spread

MOST_ITERATIONS = 100
#: Two sweeps of Jacobi's method with these weights damp best what a coarser level cannot see.
WEIGHTS = 0.56, 1.39

# The passes: on the way down a V-cycle, on the way up, and of conjugate gradients.
SCALE, SMOOTH, RESTRICT, CORRECT, SMOOTH_AGAIN, FINISH, TURN, APPLY, DESCEND = range(9)


@inlined
def _applied(capacity: Row, links_x: Row, links_y: Row, x: Row, i: int, s: int) -> float:
    """A row of the matrix times x, from differences, so that stiff links cancel nothing."""
    along = links_x[i] * (x[i] - x[i - 1]) + links_x[i + 1] * (x[i] - x[i + 1])
    across = links_y[i] * (x[i] - x[i - s]) + links_y[i + s] * (x[i] - x[i + s])
    return capacity[i] * x[i] + along + across


@routine
def _relax(
    matrix: Any, inverse: Row, rhs: Row, old: Row, new: Row, lo: int, hi: int, weight: float
) -> None:
    """A damped sweep of Jacobi's method, or with no `weight`, the residual."""
    no_overlap()
    capacity, links_x, links_y, s = matrix
    if weight:
        for i in range(lo, hi):
            residual = rhs[i] - _applied(capacity, links_x, links_y, old, i, s)
            new[i] = old[i] + weight * inverse[i] * residual
    else:
        for i in range(lo, hi):
            new[i] = rhs[i] - _applied(capacity, links_x, links_y, old, i, s)


@routine
def _apply(matrix: Any, x: Row, image: Row, lo: int, hi: int) -> None:
    no_overlap()
    capacity, links_x, links_y, s = matrix
    for i in range(lo, hi):
        image[i] = _applied(capacity, links_x, links_y, x, i, s)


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
    links = row_at(block, level.links_x), row_at(block, level.links_y)
    matrix, inverse = (row_at(block, level.capacity), *links, s), row_at(block, level.inverse)
    rhs, way = row_at(block, level.rhs), row_at(block, level.way)
    estimate, spare = row_at(block, level.estimate), row_at(block, level.spare)
    written, total = spare, 0.0
    if code == SCALE:
        for i in range(lo, hi):
            spare[i] = WEIGHTS[0] * inverse[i] * rhs[i]
    elif code in (SMOOTH, FINISH):
        _relax(matrix, inverse, rhs, spare, estimate, lo, hi, WEIGHTS[int(code == SMOOTH)])
        written = estimate
        if code == FINISH and level.way:
            total = _dot(rhs, estimate, lo, hi)
    elif code == SMOOTH_AGAIN:
        _relax(matrix, inverse, rhs, estimate, spare, lo, hi, WEIGHTS[1])
    elif code == RESTRICT and coarser:
        _relax(matrix, inverse, rhs, estimate, spare, lo, hi, 0.0)
        join(level, below, block, row, spare, row_at(block, below.rhs))
    elif code == CORRECT and coarser:
        spread(level, below, block, row, estimate, row_at(block, below.estimate))
        written = estimate
    elif code == TURN:
        for i in range(lo, hi):
            way[i] = estimate[i] + (number * way[i] if number else 0.0)
        written = way
    elif code == APPLY:
        _apply(matrix, way, spare, lo, hi)
        total = _dot(way, spare, lo, hi)
    elif code == DESCEND:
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
        product = _run(first, first + 2, levels[n], levels[min(n + 1, depth - 1)], block, 0.0)
    return product


@kernel
def solve(levels: Any, depth: int, values: Array, codes: Any, tolerance: float) -> int:
    """Improve on the guess in `unknown`. Return the iterations, or −1 if they did not converge.

    `codes` counts from 0. A pass's number is read from it, or Numba would compile one for each.
    """
    top, block = levels[0], row_at(values, 0)
    turn, apply, descend = codes[TURN], codes[APPLY], codes[DESCEND]
    # The guess becomes the first direction, so it is kept only as far as it helps.
    x, estimate = row_at(block, top.unknown), row_at(block, top.estimate)
    residual, product, goal = row_at(block, top.rhs), 0.0, 0.0
    for row in range(top.ny):
        first, last = span_of(top, block, row)
        for i in range(row * top.stride + first, row * top.stride + last):
            product, goal = plus(product, residual[i] * x[i]), plus(goal, abs(residual[i]))
            estimate[i], x[i] = x[i], 0.0
    share = 0.0
    for iteration in range(MOST_ITERATIONS):
        length = product / (_run(turn, apply, top, top, block, share) + 1e-300)
        left = _run(descend, descend, top, top, block, length)
        if not left > tolerance * goal:
            return iteration if left <= tolerance * goal else -1  # or it is not a number
        before, product = product, _cycle(levels, depth, block, codes)
        share = product / before if iteration else 0.0
    return -1
