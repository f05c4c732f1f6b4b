"""A stage's system on one axis, by cyclic reduction, which unlike elimination in turn vectorises.

The system is a network: cell i has a `capacity`, and a `link` to cell i − 1. Cell 0's link closes
the ring, or is 0. Each level removes the odd cells. It only adds positive numbers, so a link may be
1e16 times the capacity and nothing cancels.
"""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import no_overlap, row_at
from apwb.schemes.simd.packs import Row

# A level's arrays, which lie `room` apart. The last three are of its odd cells.
CAPACITY, LINK, VALUE, LEFT, RIGHT, INVERSE = range(6)
ARRAYS = 6


def room_for(cells: int) -> int:
    """For one array, with all its levels."""
    return 2 * cells + 8 * (cells.bit_length() + 2)


@inlined
def _next_level(start: int, cells: int) -> tuple[int, int]:
    return start + (cells + 8) // 8 * 8, (cells + 1) // 2


@routine
def _eliminate(
    capacity: Row, link: Row, left: Row, right: Row, inverse: Row, merged: Row, cells: int
) -> None:
    no_overlap()
    link[cells] = link[0]
    for c in range(cells // 2):
        inverse[c] = 1 / (capacity[2 * c + 1] + link[2 * c + 1] + link[2 * c + 2])
        left[c], right[c] = link[2 * c + 1] * inverse[c], link[2 * c + 2] * inverse[c]
        merged[c + 1] = link[2 * c + 1] * right[c]
    merged[0] = link[0] if cells % 2 else merged[cells // 2]
    left[cells // 2] = 0.0


@routine
def _gather(fine: Row, coarse: Row, left: Row, right: Row, cells: int) -> None:
    """Hand the odd cells' values to their neighbours."""
    no_overlap()
    fine[cells] = 0.0
    coarse[0] = fine[0] + left[0] * fine[1]
    if cells % 2 == 0:
        coarse[0] += right[cells // 2 - 1] * fine[cells - 1]
    for c in range(1, (cells + 1) // 2):
        coarse[c] = fine[2 * c] + left[c] * fine[2 * c + 1] + right[c - 1] * fine[2 * c - 1]


@routine
def _scatter(fine: Row, coarse: Row, left: Row, right: Row, inverse: Row, cells: int) -> None:
    no_overlap()
    coarse[(cells + 1) // 2] = coarse[0]
    for c in range(cells // 2):
        odd = inverse[c] * fine[2 * c + 1] + left[c] * coarse[c] + right[c] * coarse[c + 1]
        fine[2 * c], fine[2 * c + 1] = coarse[c], odd
    if cells % 2:
        fine[cells - 1] = coarse[cells // 2]


@inlined
def factorise(work: Row, room: int, cells: int) -> None:
    """After the first level's CAPACITY and LINK are filled."""
    start = 0
    while cells > 1:
        level, (after, fewer) = row_at(work, start), _next_level(start, cells)
        left, right = row_at(level, LEFT * room), row_at(level, RIGHT * room)
        link, merged = row_at(level, LINK * room), row_at(work, LINK * room + after)
        _eliminate(level, link, left, right, row_at(level, INVERSE * room), merged, cells)
        _gather(level, row_at(work, after), left, right, cells)
        start, cells = after, fewer


@inlined
def solve(work: Row, room: int, cells: int, values: Row) -> None:
    """Turn the right-hand side in `values` into the solution. It uses `values[cells]` too."""
    levels = 0
    while (cells - 1) >> levels:
        levels += 1
    for turn in range(2 * levels + 1):
        start, count = 0, cells
        for _ in range(min(turn, 2 * levels - turn)):
            start, count = _next_level(start, count)
        fine = row_at(work, VALUE * room + start) if start else values
        coarse = row_at(work, VALUE * room + _next_level(start, count)[0])
        left, right = row_at(work, LEFT * room + start), row_at(work, RIGHT * room + start)
        if turn < levels:
            _gather(fine, coarse, left, right, count)
        elif turn == levels:
            fine[0] /= work[start]
        else:
            _scatter(fine, coarse, left, right, row_at(work, INVERSE * room + start), count)
    values[cells] = 0.0
