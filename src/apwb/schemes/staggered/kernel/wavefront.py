"""Running passes on two axes, close together and on several threads.

Each pass follows the one before it by a few rows, its lag, so a row is still in the cache when the
next pass wants it. A thread takes a band of rows. Near another band it stops each pass short by its
lag, and sews the seam that this leaves afterwards. Every value is computed from the same
numbers, however many bands there are.
"""

from typing import Any

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import row_at
from apwb.schemes.staggered.kernel import passes, plan, relaxation
from apwb.schemes.staggered.kernel.block import GHOSTS, Axis, Mesh, Rows, axes_of
from apwb.schemes.staggered.kernel.spans import FIRST_END, HIGH, LOW
from apwb.schemes.staggered.records import Pace, Setup

#: The passes move on by about this many cells at a time.
CHUNK = 512
#: What is to be done. On a periodic mesh that is too short for its lags, all of it is the seam.
BAND, SEAM, ALL_SEAM, WHOLE, NOTHING = range(5)
TO_THE_END = 2**40


@routine
def lag_of(table: Any, sweeps: int, first: int, last: int) -> int:
    """By how many rows the last sweep of the pass `last` follows the pass `first`."""
    lag = 0
    for code in range(first, last + 1):
        if code > first:
            lag += max(table[code - 1, plan.REACH], table[code, plan.REACH])
        if table[code, plan.OVER] == plan.SYSTEM:
            lag += sweeps - 1
    return lag


@inlined
def least_height(lag: int) -> int:
    """Once the first pass is this far into a band, the last is out of reach of the seam below."""
    return 2 * lag + 2 * GHOSTS


@inlined
def _over_faces(code: int, over: int, step: Any, spans: Any, row: int, x: Axis, y: Axis) -> None:
    setup, pace, mesh, r, tally = step
    origin, to_last, inside = (
        (GHOSTS + row) * y.stride + GHOSTS,
        over == plan.ALL_FACES,
        row < setup.ny,
    )
    lo, hi = origin + spans[row, LOW], origin + spans[row, HIGH]
    for axis in range(0 if inside else 1, 2 if inside or to_last else 1):
        a, b = (y, x) if axis else (x, y)
        start, stop = lo, hi + (to_last and axis == 0 and not mesh.periodic_x)
        if code == plan.FREEZE:  # a face to a cell that waits stays closed
            near = spans[max(row - axis, 0)]
            start, stop = max(lo, origin + near[LOW]), min(hi, origin + near[HIGH])
        passes.over_faces(code, setup, pace, r, start, stop, a, b, tally)
    if code == plan.FREEZE and lo > origin:
        r.carrier[lo] = r.conductance[lo] = r.keep[lo] = r.first[lo] = r.second[lo] = 0.0


@routine
def _run_part(
    setup: Setup, pace: Pace, mesh: Mesh, r: Rows, memory: Any, spans: Any, codes: Any, part: Any
) -> None:
    """The band of rows from `first` to `last`, or the seam that is left around `first`.

    In a band, the first pass moves from the row `front` to the row `goal`. A seam takes one move.
    """
    (values, _, table, tallies, ends, given, weights), (job, first, last, front, goal) = (
        memory,
        part,
    )
    block, (x, y), nx, ny = row_at(values, 0), axes_of(setup, mesh), setup.nx, setup.ny
    inset_low, inset_high = first > 0 or mesh.periodic_y, last < ny or mesh.periodic_y
    chunk, top, seam = max(CHUNK // nx, 1), last + (not inset_high), job != BAND
    goal = goal if seam else min(goal, top + lag_of(table, mesh.sweeps, codes[0], codes[1] - 1))
    while front < goal:
        code, sweep, lag = codes[0], 0, 0
        while code < codes[1]:
            over, written = table[code, plan.OVER], row_at(table[code], plan.WRITTEN)
            low = max(front - lag, first + lag * inset_low)
            high = min(min(front + chunk, goal) - lag, top - lag * inset_high)
            if seam:
                low, high = (0, ny) if job == ALL_SEAM else (first - lag, first + lag)
            for count in range(low, high):
                row = count + ny if count < 0 else count
                origin = (GHOSTS + row) * mesh.stride + GHOSTS
                lo, hi, tally = origin + spans[row, LOW], origin + spans[row, HIGH], tallies[row]
                if code == plan.MEASURE:  # cells that wait count too
                    lo, hi = origin, origin + nx
                if over == plan.ENDS:
                    if spans[row, FIRST_END] < spans[row + 1, FIRST_END]:
                        mine = ends[spans[row, FIRST_END] : spans[row + 1, FIRST_END]]
                        passes.over_ends(code, setup, pace, r, mine, given)
                elif lo >= hi or (row == ny and over != plan.ALL_FACES):
                    continue
                elif over == plan.CELLS:
                    passes.over_cells(code, setup, pace, r, lo, hi, x, y, tally)
                elif over == plan.SYSTEM:
                    m = r.m_first if code == plan.FIRST_SOLVE else r.m_second
                    relaxation.relax(r, m, lo, hi, y, sweep, mesh.sweeps, weights[sweep])
                else:
                    _over_faces(code, over, (setup, pace, mesh, r, tally), spans, row, x, y)
                if mesh.periodic_x:
                    passes.wrap(block, written, origin, nx, 1, 1)
            if seam and first == 0:
                passes.wrap(block, written, GHOSTS * mesh.stride, ny, mesh.stride, mesh.stride)
            if over == plan.SYSTEM and sweep + 1 < mesh.sweeps:
                sweep, lag = sweep + 1, lag + 1
            else:
                reach = table[min(code + 1, plan.END - 1), plan.REACH]
                code, sweep, lag = code + 1, 0, lag + max(table[code, plan.REACH], reach)
        front += chunk


@inlined
def run(
    setup: Setup, pace: Pace, mesh: Mesh, r: Rows, memory: Any, spans: Any, codes: Any, part: Any
) -> None:
    """The passes from `codes[0]` to before `codes[1]`, on a part of the mesh or on the WHOLE."""
    whole = part[0] == WHOLE
    if whole:
        lag = lag_of(memory[2], mesh.sweeps, codes[0], codes[1] - 1)
        short = mesh.periodic_y and setup.ny < least_height(lag)
        part = (ALL_SEAM, 0, 0, 0, 1) if short else (BAND, 0, setup.ny, 0, TO_THE_END)
    for _ in range(1 + (whole and mesh.periodic_y and part[0] == BAND)):
        _run_part(setup, pace, mesh, r, memory, spans, codes, part)
        part = (SEAM, 0, 0, 0, 1)
