"""Running passes on one axis, each over the whole mesh."""

from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.loops import row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered.kernel import passes, plan, tridiagonal
from apwb.schemes.staggered.kernel.block import GHOSTS, Mesh, Rows, axes_of
from apwb.schemes.staggered.records import Pace, Setup


@routine
def _solve(r: Rows, m: Row, work: Array, cells: int, periodic: bool, fresh: bool) -> None:
    room, scratch = len(work) // tridiagonal.ARRAYS, row_at(work, 0)
    if fresh:
        link = row_at(work, tridiagonal.LINK * room)
        for i in range(cells):
            scratch[i], link[i] = r.capacity[GHOSTS + i], r.conductance[GHOSTS + i]
        if not periodic:  # an end's link leads to a fixed μ
            scratch[0], link[0] = scratch[0] + link[0], 0.0
            scratch[cells - 1] += r.conductance[GHOSTS + cells]
        tridiagonal.factorise(scratch, room, cells)
    for i in range(GHOSTS, GHOSTS + cells):
        m[i] = r.rhs[i]
    tridiagonal.solve(scratch, room, cells, row_at(m, GHOSTS))


@routine
def run(setup: Setup, pace: Pace, mesh: Mesh, r: Rows, memory: Any, first: int, last: int) -> None:
    """The passes from `first` to before `last`."""
    block, _, table, tallies, ends, given, work = memory
    x, lo, hi, tally = axes_of(setup, mesh)[0], GHOSTS, GHOSTS + setup.nx, tallies[0]
    for code in range(first, last):
        over = table[code, plan.OVER]
        if over == plan.CELLS:
            passes.over_cells(code, setup, pace, r, lo, hi, x, None, tally)
        elif over == plan.ENDS:
            passes.over_ends(code, setup, pace, r, ends, given)
        elif over == plan.SYSTEM:
            fresh = code == plan.FIRST_SOLVE
            _solve(r, r.m_first if fresh else r.m_second, work, setup.nx, mesh.periodic_x, fresh)
        else:
            stop = hi + (over == plan.ALL_FACES and not mesh.periodic_x)
            passes.over_faces(code, setup, pace, r, lo, stop, x, None, tally)
        passes.wrap(row_at(block, 0), row_at(table[code], plan.WRITTEN), lo, setup.nx, 1, 1)
