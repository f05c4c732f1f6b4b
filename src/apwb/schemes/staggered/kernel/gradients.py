"""A stage's system on two axes, where waves or diffusion cross many cells in a step.

Conjugate gradients, preconditioned by multigrid. The finest level's `rhs` becomes the residual.
"""

from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import kernel, routine
from apwb.schemes.simd.loops import no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.coarsening import Level
from apwb.schemes.staggered.kernel.multigrid import applied, cells_of, cycle, matrix_of, wrap

MOST_ITERATIONS = 100


@routine
def _best_mix(top: Level, block: Row, x: Row, y: Row) -> tuple[float, float, float]:
    """The shares of x and y whose sum has the least error. Also the size of the right-hand side."""
    matrix, rhs = matrix_of(top, block), row_at(block, top.rhs)
    xx = xy = yy = x_rhs = y_rhs = size = 0.0
    for row in range(top.ny):
        for i in range(*cells_of(top, block, row)):
            image = applied(matrix, x, i)
            xx, xy = plus(xx, x[i] * image), plus(xy, y[i] * image)
            yy, size = plus(yy, y[i] * applied(matrix, y, i)), plus(size, abs(rhs[i]))
            x_rhs, y_rhs = plus(x_rhs, x[i] * rhs[i]), plus(y_rhs, y[i] * rhs[i])
    shared = xy / (xx + 1e-300)
    new = yy - shared * xy  # if the two are all but parallel, this is round-off
    of_y = (y_rhs - shared * x_rhs) / new if new > 1e-10 * yy else 0.0
    return x_rhs / (xx + 1e-300) - shared * of_y, of_y, size


@routine
def _mix(x: Row, y: Row, of_x: float, of_y: float, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        x[i] = (of_x * x[i] if of_x else 0.0) + of_y * y[i]


@routine
def _subtract(matrix: Any, x: Row, residual: Row, lo: int, hi: int) -> float:
    no_overlap()
    size = 0.0
    for i in range(lo, hi):
        residual[i] -= applied(matrix, x, i)
        size = plus(size, abs(residual[i]))
    return size


@routine
def _apply(matrix: Any, x: Row, image: Row, lo: int, hi: int) -> float:
    no_overlap()
    product = 0.0
    for i in range(lo, hi):
        image[i] = applied(matrix, x, i)
        product = plus(product, x[i] * image[i])
    return product


@routine
def _turn(top: Level, block: Row, x: Row, y: Row, shares: Any, guessing: bool) -> float:
    """Mix y into x, and a row later apply the matrix to it.

    A guess is taken from the residual, whose size is returned. A direction leaves its image in
    `spare`, and returns its product with that.
    """
    matrix, lag, total = matrix_of(top, block), top.ny if top.periodic_y else 1, 0.0
    for row in range(top.ny + lag):
        if row < top.ny:
            _mix(x, y, *shares, *cells_of(top, block, row))
            wrap(top, x, row)
        if row >= lag and guessing:
            total += _subtract(matrix, x, row_at(block, top.rhs), *cells_of(top, block, row - lag))
        elif row >= lag:
            total += _apply(matrix, x, row_at(block, top.spare), *cells_of(top, block, row - lag))
    return total


@routine
def _descend(x: Row, residual: Row, way: Row, image: Row, length: float, lo: int, hi: int) -> float:
    no_overlap()
    size = 0.0
    for i in range(lo, hi):
        x[i] += length * way[i]
        residual[i] -= length * image[i]
        size = plus(size, abs(residual[i]))
    return size


@kernel
def solve(levels: Any, depth: int, values: Array, places: Any, tolerance: float) -> int:
    """Return the iterations, or −1 if they did not converge.

    `places` has the unknown's, that of another solution to guess from, and room for a direction.
    """
    top, block = levels[0], row_at(values, 0)
    x, other, way = row_at(block, places[0]), row_at(block, places[1]), row_at(block, places[2])
    residual, estimate = row_at(block, top.rhs), row_at(block, top.estimate)
    of_x, of_other, size = _best_mix(top, block, x, other)
    left, product = _turn(top, block, x, other, (of_x, of_other), True), 0.0
    for iteration in range(MOST_ITERATIONS):
        if not left > tolerance * size:
            return iteration if left <= tolerance * size else -1  # or it is not a number
        before, product = product, cycle(levels, depth, block)
        shares = product / before if iteration else 0.0, 1.0
        length = product / (_turn(top, block, way, estimate, shares, False) + 1e-300)
        left, image = 0.0, row_at(block, top.spare)
        for row in range(top.ny):
            left += _descend(x, residual, way, image, length, *cells_of(top, block, row))
            wrap(top, x, row)
    return -1
