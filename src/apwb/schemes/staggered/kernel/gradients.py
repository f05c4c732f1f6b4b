"""A stage's system on two axes, where waves or diffusion cross many cells in a step.

Conjugate gradients, preconditioned by multigrid. The right-hand side becomes the residual.
"""

from typing import Any

from apwb.schemes.simd.compiler import kernel, routine
from apwb.schemes.simd.loops import no_overlap, plus, row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel.block import LINE
from apwb.schemes.staggered.kernel.coarsening import Level, System
from apwb.schemes.staggered.kernel.multigrid import applied, cells_of, cycle, wrap

MOST_ITERATIONS = 100
#: Multigrid is given a first residual of this size, far from both ends of single precision.
SIZE = 1e15


@routine
def _best_mix(
    top: Level, block: Row, matrix: Any, rhs: Row, x: Row, y: Row
) -> tuple[float, float, float]:
    """The shares of x and y whose sum has the least error. Also the size of the right-hand side."""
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
def _mix(x: Row, mixed: Any, lo: int, hi: int) -> None:
    no_overlap()
    y, of_x, of_y = mixed
    for i in range(lo, hi):
        x[i] = (of_x * x[i] if of_x else 0.0) + of_y * y[i]


@routine
def _subtract(matrix: Any, x: Row, residual: Row, copy: Any, lo: int, hi: int) -> float:
    no_overlap()
    (scaled, scale), size = copy, 0.0
    for i in range(lo, hi):
        residual[i] -= applied(matrix, x, i)
        scaled[i], size = scale * residual[i], plus(size, abs(residual[i]))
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
def _turn(top: Level, block: Row, matrix: Any, x: Row, mixed: Any, out: Row, copy: Any) -> float:
    """Mix another array into x, and a row later apply the matrix to it.

    A direction leaves its image in `out`, and returns its product with that. A guess comes with a
    `copy` to fill. Its image is taken from `out`, whose size is returned.
    """
    lag, total = top.ny if top.periodic_y else 1, 0.0
    for row in range(top.ny + lag):
        if row < top.ny:
            _mix(x, mixed, *cells_of(top, block, row))
            wrap(top, x, row)
        if row >= lag:
            lo, hi = cells_of(top, block, row - lag)
            if copy is None:
                total += _apply(matrix, x, out, lo, hi)
            else:
                total += _subtract(matrix, x, out, copy, lo, hi)
    return total


@routine
def _descend(x: Row, residual: Row, copy: Any, move: Any, lo: int, hi: int) -> float:
    no_overlap()
    (scaled, scale), (way, image, length), size = copy, move, 0.0
    for i in range(lo, hi):
        x[i] += length * way[i]
        residual[i] -= length * image[i]
        scaled[i], size = scale * residual[i], plus(size, abs(residual[i]))
    return size


@kernel
def solve(levels: Any, memory: Any, system: System, places: Any, tolerance: float) -> int:
    """Return the iterations, or −1 if they did not converge.

    `places` are the unknown's and the other stage's, whose last solutions make the guess.
    """
    (own, values, direction), top = memory, levels[0]
    block, way = row_at(own, 0), row_at(direction, top.stride + LINE)
    links = row_at(values, system.links_x), row_at(values, system.links_y)
    matrix = row_at(values, system.capacity), *links, top.stride
    residual, image = row_at(values, system.rhs), row_at(values, system.spare)
    x, other = row_at(values, places[0]), row_at(values, places[1])

    of_x, of_other, size = _best_mix(top, block, matrix, residual, x, other)
    scale = SIZE / (size + 1e-290)
    copy, product = (row_at(block, top.rhs), scale), 0.0
    left = _turn(top, block, matrix, x, (other, of_x, of_other), residual, copy)
    for iteration in range(MOST_ITERATIONS):
        if not left > tolerance * size:
            return iteration if left <= tolerance * size else -1  # or it is not a number
        before, product = product, cycle(levels, block) / (scale * SIZE)
        mixed = row_at(block, top.estimate), product / before if iteration else 0.0, 1 / SIZE
        length = product / (_turn(top, block, matrix, way, mixed, image, None) + 1e-300)
        left = 0.0
        for row in range(top.ny):
            left += _descend(x, residual, copy, (way, image, length), *cells_of(top, block, row))
            wrap(top, x, row)
    return -1
