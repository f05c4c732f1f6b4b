"""The coarser levels of multigrid. Each joins the cells of the one above in twos."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import from_bits, highest, no_overlap, row_at
from apwb.schemes.simd.packs import Row, if_positive
from apwb.schemes.staggered.kernel.block import LINE

#: A level is the last if its neighbours make up less than this of each diagonal entry.
DOMINANT = 0.7


class System(NamedTuple):
    """A stage's system, by where each array's first cell lies among the step's `values`."""

    capacity: int
    links_x: int
    links_y: int
    inverse: int
    rhs: int
    spare: int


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
    estimate: int
    spare: int
    #: Two numbers for each row: the cell at which its span begins, which is even, and its end.
    spans: int


@inlined
def span_of(level: Level, block: Row, row: int) -> tuple[int, int]:
    return int(block[level.spans + 2 * row]), int(block[level.spans + 2 * row + 1])


@routine
def _add_pairs(sums: Row, values: Row, lo: int, hi: int, joins: int) -> None:
    no_overlap()
    for c in range(lo // 2, hi // 2 * joins):
        sums[c] += values[2 * c] + values[2 * c + 1]
    for i in range(max(lo, hi // 2 * 2 * joins), hi):
        sums[i >> joins] += values[i]


@routine
def join(fine: Level, coarse: Level, block: Row, row: int, values: Row, sums: Row) -> None:
    """Add a row of one level's values to the cells of the next. The first of two starts afresh."""
    target = row_at(sums, (row >> fine.joins_y) * coarse.stride)
    if not row & fine.joins_y:
        for c in range(*span_of(coarse, block, row >> fine.joins_y)):
            target[c] = 0.0
    _add_pairs(target, row_at(values, row * fine.stride), *span_of(fine, block, row), fine.joins_x)


@inlined
def spread(fine: Level, coarse: Level, block: Row, row: int, values: Row, gains: Row) -> None:
    source = row_at(gains, (row >> fine.joins_y) * coarse.stride)
    _add_twice(row_at(values, row * fine.stride), source, *span_of(fine, block, row), fine.joins_x)


@routine
def _add_twice(values: Row, gains: Row, lo: int, hi: int, joins: int) -> None:
    no_overlap()
    for c in range(lo // 2, hi // 2 * joins):
        values[2 * c] += gains[c]
        values[2 * c + 1] += gains[c]
    for i in range(max(lo, hi // 2 * 2 * joins), hi):
        values[i] += gains[i >> joins]


@inlined
def _join_spans(fine: Level, coarse: Level, block: Row) -> None:
    jx, jy = fine.joins_x, fine.joins_y
    for row in range(coarse.ny):
        one = span_of(fine, block, row << jy)
        other = span_of(fine, block, min((row << jy) + jy, fine.ny - 1))
        block[coarse.spans + 2 * row] = (min(one[0], other[0]) >> jx) // LINE * LINE
        end = (max(one[1], other[1]) + jx) >> jx
        block[coarse.spans + 2 * row + 1] = min(-(-end // LINE) * LINE, coarse.nx)


@inlined
def _join_links(fine: Level, coarse: Level, block: Row) -> None:
    """A doubled length halves a link."""
    links_x, links_y = row_at(block, coarse.links_x), row_at(block, coarse.links_y)
    fine_x, fine_y = row_at(block, fine.links_x), row_at(block, fine.links_y)
    s, t, jx, jy = coarse.stride, fine.stride, fine.joins_x, fine.joins_y
    for row in range(coarse.ny + 1):
        first, (lo, hi) = min(row << jy, fine.ny), span_of(coarse, block, min(row, coarse.ny - 1))
        paired = jy and first + 1 < fine.ny
        for c in range(lo, hi + 1 if row < coarse.ny else 0):
            i = first * t + min(c << jx, fine.nx)
            links_x[row * s + c] = (fine_x[i] + (fine_x[i + t] if paired else 0.0)) * (1 - 0.5 * jx)
        for c in range(lo, hi):
            i = first * t + (c << jx)
            second = fine_y[i + 1] if jx and 2 * c + 1 < fine.nx else 0.0
            links_y[row * s + c] = (fine_y[i] + second) * (1 - 0.5 * jy)


@kernel
def extremes(spans: Any, stride: int, values: Array, system: System) -> tuple[float, float]:
    """The least capacity, and the largest diagonal entry."""
    capacity, inverse = row_at(values, system.capacity), row_at(values, system.inverse)
    least_capacity = least_inverse = 2**63 - 1
    for row in range(len(spans)):
        for i in range(row * stride + spans[row, 0], row * stride + spans[row, 1]):
            least_capacity = min(least_capacity, highest(0, capacity[i]))
            least_inverse = min(least_inverse, highest(0, inverse[i]))
    return from_bits(least_capacity), 1 / from_bits(least_inverse)


@routine
def _copy(block: Row, to: int, values: Row, at: int, factor: float, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        block[to + i] = factor * values[at + i]


@inlined
def _take_in(top: Level, block: Row, values: Row, system: System, unit: float) -> None:
    """The finest level is the system itself, with its entries in that unit."""
    for row in range(top.ny + 1):
        first, last = span_of(top, block, min(row, top.ny - 1))
        lo, hi = row * top.stride + first, row * top.stride + last
        _copy(block, top.links_y, values, system.links_y, 1 / unit, lo, hi)
        if row < top.ny:
            _copy(block, top.links_x, values, system.links_x, 1 / unit, lo, hi + 1)
            _copy(block, top.capacity, values, system.capacity, 1 / unit, lo, hi)
            _copy(block, top.inverse, values, system.inverse, unit, lo, hi)


@kernel
def prepare(levels: Any, own: Array, values: Array, system: System, unit: float) -> int:
    """Make coarser levels until the diagonal dominates. Return how many there are in all."""
    block = row_at(own, 0)
    _take_in(levels[0], block, row_at(values, 0), system, unit)
    for n in range(1, len(levels)):
        fine, coarse = levels[n - 1], levels[n]
        capacity, inverse = row_at(block, coarse.capacity), row_at(block, coarse.inverse)
        _join_spans(fine, coarse, block)
        _join_links(fine, coarse, block)
        for row in range(fine.ny):
            join(fine, coarse, block, row, row_at(block, fine.capacity), capacity)
        links_x, links_y = row_at(block, coarse.links_x), row_at(block, coarse.links_y)
        coupling, s = 0, coarse.stride
        for row in range(coarse.ny):
            lo, hi = span_of(coarse, block, row)
            for i in range(row * s + lo, row * s + hi):
                around = links_x[i] + links_x[i + 1] + links_y[i] + links_y[i + s]
                inverse[i] = if_positive(capacity[i] + around, 1 / (capacity[i] + around), 0.0)
                coupling = highest(coupling, around * inverse[i])
        if from_bits(coupling) < DOMINANT:
            return n + 1
    return len(levels)
