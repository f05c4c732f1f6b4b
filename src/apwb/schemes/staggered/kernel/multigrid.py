"""A stage's system on two axes, where waves or diffusion cross many cells in a step.

Conjugate gradients, preconditioned by a V-cycle. Each level joins the cells of the one above in
twos along each axis, until its diagonal dominates.
"""

from dataclasses import dataclass
from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import from_bits, highest, no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row

MOST_ITERATIONS = 100
#: A level is the last if its neighbours make up less than this of each diagonal entry.
DOMINANT = 0.7
#: Two sweeps of Jacobi's method with these weights damp best what a coarser level cannot see.
WEIGHTS = 0.56, 1.39


@dataclass
class Level:
    nx: int
    ny: int
    stride: int
    #: 1 if the next level joins cells along this axis, and else 0.
    joins_x: int
    joins_y: int
    periodic_x: bool
    periodic_y: bool
    #: Where each array's first cell lies in the block.
    capacity: int
    links_x: int
    links_y: int
    inverse: int
    rhs: int
    solution: int
    spare: int


@routine
def _wrap(level: Any, values: Row) -> None:
    nx, ny, s = level.nx, level.ny, level.stride
    for row in range(ny if level.periodic_x else 0):
        values[row * s - 1], values[row * s + nx] = values[row * s + nx - 1], values[row * s]
    for i in range(nx if level.periodic_y else 0):
        values[i - s], values[ny * s + i] = values[(ny - 1) * s + i], values[i]


@inlined
def _applied(capacity: Row, links_x: Row, links_y: Row, x: Row, i: int, s: int) -> float:
    """A row of the matrix times x, from differences, so that stiff links cancel nothing."""
    along = links_x[i] * (x[i] - x[i - 1]) + links_x[i + 1] * (x[i] - x[i + 1])
    return (
        capacity[i] * x[i]
        + along
        + (links_y[i] * (x[i] - x[i - s]) + links_y[i + s] * (x[i] - x[i + s]))
    )


@routine
def _relax(
    level: Any,
    capacity: Row,
    links_x: Row,
    links_y: Row,
    inverse: Row,
    rhs: Row,
    old: Row,
    new: Row,
    weight: float,
) -> None:
    """A damped sweep of Jacobi's method, or with no `weight`, the residual."""
    no_overlap()
    s = level.stride
    for lo in range(0, level.ny * s, s):
        if weight:
            for i in range(lo, lo + level.nx):
                residual = rhs[i] - _applied(capacity, links_x, links_y, old, i, s)
                new[i] = old[i] + weight * inverse[i] * residual
        else:
            for i in range(lo, lo + level.nx):
                new[i] = rhs[i] - _applied(capacity, links_x, links_y, old, i, s)


@routine
def _sweep(level: Any, block: Row, old: int, new: int, weight: float) -> None:
    _wrap(level, row_at(block, old))
    links = row_at(block, level.links_x), row_at(block, level.links_y)
    inverse, rhs = row_at(block, level.inverse), row_at(block, level.rhs)
    capacity = row_at(block, level.capacity)
    _relax(level, capacity, *links, inverse, rhs, row_at(block, old), row_at(block, new), weight)


@routine
def _join(fine: Any, coarse: Any, values: Row, sums: Row) -> None:
    """Sum a level's values over the cells of the next."""
    no_overlap()
    for row in range(fine.ny):
        source, target = row * fine.stride, (row >> fine.joins_y) * coarse.stride
        if not row & fine.joins_y:
            for c in range(coarse.nx):
                sums[target + c] = 0.0
        for c in range(fine.nx // 2 if fine.joins_x else 0):
            sums[target + c] += values[source + 2 * c] + values[source + 2 * c + 1]
        for i in range(fine.nx // 2 * 2 if fine.joins_x else 0, fine.nx):
            sums[target + (i >> fine.joins_x)] += values[source + i]


@routine
def _spread(fine: Any, coarse: Any, values: Row, corrections: Row) -> None:
    no_overlap()
    for row in range(fine.ny):
        target, source = row * fine.stride, (row >> fine.joins_y) * coarse.stride
        for c in range(fine.nx // 2 if fine.joins_x else 0):
            values[target + 2 * c] += corrections[source + c]
            values[target + 2 * c + 1] += corrections[source + c]
        for i in range(fine.nx // 2 * 2 if fine.joins_x else 0, fine.nx):
            values[target + i] += corrections[source + (i >> fine.joins_x)]


@routine
def _coarsen(fine: Any, coarse: Any, block: Row) -> float:
    """Make the next level's matrix, and return its coupling. A doubled length halves a link."""
    capacity, inverse = row_at(block, coarse.capacity), row_at(block, coarse.inverse)
    links_x, links_y = row_at(block, coarse.links_x), row_at(block, coarse.links_y)
    fine_x, fine_y = row_at(block, fine.links_x), row_at(block, fine.links_y)
    _join(fine, coarse, row_at(block, fine.capacity), capacity)
    s, t, jx, jy = coarse.stride, fine.stride, fine.joins_x, fine.joins_y
    for row in range(coarse.ny + 1):
        first = min(row << jy, fine.ny)
        for c in range(coarse.nx + 1):
            i = first * t + min(c << jx, fine.nx)
            if row < coarse.ny:
                second = fine_x[i + t] if jy and first + 1 < fine.ny else 0.0
                links_x[row * s + c] = (fine_x[i] + second) * (1 - 0.5 * jx)
            if c < coarse.nx:
                second = fine_y[i + 1] if jx and 2 * c + 1 < fine.nx else 0.0
                links_y[row * s + c] = (fine_y[i] + second) * (1 - 0.5 * jy)
    coupling = 0
    for lo in range(0, coarse.ny * s, s):
        for i in range(lo, lo + coarse.nx):
            around = links_x[i] + links_x[i + 1] + links_y[i] + links_y[i + s]
            inverse[i] = 1 / (capacity[i] + around + 1e-300)
            coupling = highest(coupling, around * inverse[i])
    return from_bits(coupling)


@routine
def _scale(level: Any, inverse: Row, rhs: Row, values: Row) -> None:
    no_overlap()
    for lo in range(0, level.ny * level.stride, level.stride):
        for i in range(lo, lo + level.nx):
            values[i] = WEIGHTS[0] * inverse[i] * rhs[i]


@inlined
def _cycle(levels: Any, depth: int, block: Row) -> None:
    """Turn the first level's `rhs` into an estimate of its `solution`."""
    for n in range(depth):
        level = levels[n]
        spare = row_at(block, level.spare)
        _scale(level, row_at(block, level.inverse), row_at(block, level.rhs), spare)
        _sweep(level, block, level.spare, level.solution, WEIGHTS[1])
        if n + 1 < depth:
            _sweep(level, block, level.solution, level.spare, 0.0)
            _join(level, levels[n + 1], spare, row_at(block, levels[n + 1].rhs))
    for n in range(depth - 1, -1, -1):
        level = levels[n]
        if n + 1 < depth:
            below = row_at(block, levels[n + 1].solution)
            _spread(level, levels[n + 1], row_at(block, level.solution), below)
        _sweep(level, block, level.solution, level.spare, WEIGHTS[1])
        _sweep(level, block, level.spare, level.solution, WEIGHTS[0])


@routine
def _dot(level: Any, first: Row, second: Row) -> float:
    total = 0.0
    for lo in range(0, level.ny * level.stride, level.stride):
        for i in range(lo, lo + level.nx):
            total = plus(total, first[i] * second[i])
    return total


@routine
def _turn(level: Any, direction: Row, estimate: Row, share: float) -> None:
    no_overlap()
    for lo in range(0, level.ny * level.stride, level.stride):
        for i in range(lo, lo + level.nx):
            direction[i] = estimate[i] + (share * direction[i] if share else 0.0)


@routine
def _apply(level: Any, capacity: Row, links_x: Row, links_y: Row, x: Row, image: Row) -> float:
    no_overlap()
    total, s = 0.0, level.stride
    for lo in range(0, level.ny * s, s):
        for i in range(lo, lo + level.nx):
            image[i] = _applied(capacity, links_x, links_y, x, i, s)
            total = plus(total, image[i] * x[i])
    return total


@routine
def _descend(level: Any, x: Row, residual: Row, direction: Row, image: Row, length: float) -> float:
    no_overlap()
    total = 0.0
    for lo in range(0, level.ny * level.stride, level.stride):
        for i in range(lo, lo + level.nx):
            x[i] += length * direction[i]
            residual[i] -= length * image[i]
            total = plus(total, abs(residual[i]))
    return total


@kernel
def prepare(levels: Any, block: Array) -> int:
    """Make the coarser levels, and return how many levels there are in all."""
    depth = 1
    while depth < len(levels):
        depth += 1
        if _coarsen(levels[depth - 2], levels[depth - 1], row_at(block, 0)) < DOMINANT:
            break
    return depth


@kernel
def solve(
    levels: Any, depth: int, values: Array, unknown: int, spare: int, tolerance: float
) -> int:
    """Improve on the guess at `unknown`. Return the iterations, or −1 if they did not converge."""
    level, block = levels[0], row_at(values, 0)
    x, direction = row_at(block, unknown), row_at(block, spare)
    residual, estimate = row_at(block, level.rhs), row_at(block, level.solution)
    matrix = (
        row_at(block, level.capacity),
        row_at(block, level.links_x),
        row_at(block, level.links_y),
    )
    image = row_at(block, level.spare)
    _turn(level, direction, x, 0.0)
    _wrap(level, direction)
    _apply(level, *matrix, direction, image)
    goal = tolerance * _descend(level, x, residual, direction, image, 0.0)
    # The guess is kept only as far as it helps.
    length = _dot(level, residual, direction) / (_dot(level, image, direction) + 1e-300)
    _descend(level, x, estimate, direction, image, -1.0)
    left, last = _descend(level, x, residual, direction, image, length), 0.0
    for iteration in range(MOST_ITERATIONS):
        if not left > goal:
            _wrap(level, x)
            return iteration if left <= goal else -1  # or it is not a number
        _cycle(levels, depth, block)
        product = _dot(level, residual, estimate)
        _turn(level, direction, estimate, product / last if iteration else 0.0)
        _wrap(level, direction)
        length, last = product / _apply(level, *matrix, direction, image), product
        left = _descend(level, x, residual, direction, image, length)
    return -1
