"""Running a program of passes over the mesh, close together and on several threads.

Each pass follows the one before it by a few rows, its lag, so a row is still in the cache when the
next pass wants it. A thread takes a band of rows. Near another band it stops each pass short by its
lag, and sews the seam that this leaves afterwards. Every value is computed from the same
numbers, however many bands there are.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import kernel
from apwb.schemes.simd.loops import from_bits, row_at, rows_at
from apwb.schemes.staggered.kernel import passes, relaxation, update
from apwb.schemes.staggered.kernel.block import GHOSTS, SUMS, Axis, Rows
from apwb.schemes.staggered.kernel.spans import FIRST_END, HIGH, LOW

#: The passes move on by about this many cells at a time.
CHUNK = 512
#: What is to be done. On a periodic mesh that is too short for its lags, all of it is the seam.
BAND, SEAM, ALL_SEAM = range(3)
TO_THE_END = 2**40


@dataclass
class Mesh:
    stride: int
    size: int
    periodic_x: bool
    periodic_y: bool


@dataclass
class Pass:
    code: int
    lag: int
    #: A sweep's two arrays, as places in the block, and its weight.
    new: int
    old: int
    weight: float
    #: The part of the list of wrapped arrays that is its own.
    first_wrap: int
    last_wrap: int


@kernel
def run_program(
    records: Any,
    ends: Any,
    given: Array,
    block: Array,
    starts: Any,
    spans: Any,
    tallies: Any,
    program: Any,
    wraps: Any,
    job: int,
    first: int,
    last: int,
    front: int,
    goal: int,
) -> None:
    """The band of rows from `first` to `last`, or the seam that is left around `first`.

    In a band, the first pass moves from the row `front` to the row `goal`. A seam takes one move.
    """
    setup, pace, mesh = records[0].setup, records[0].pace, records[0].mesh
    r, nx, ny = rows_at(Rows, block, starts), setup.nx, setup.ny
    x, y = Axis(1, 0, 1 / setup.dx), Axis(mesh.stride, mesh.size, 1 / setup.dy)
    inset_low, inset_high = first > 0 or mesh.periodic_y, last < ny or mesh.periodic_y
    chunk, top = max(CHUNK // nx, 1), last + (not inset_high)
    seam = job != BAND
    goal = goal if seam else min(goal, top + program[len(program) - 1].lag)
    while front < goal:
        for step in program:
            code, lag = step.code, step.lag
            low = max(front - lag, first + lag * inset_low)
            high = min(min(front + chunk, goal) - lag, top - lag * inset_high)
            if seam:
                low, high = (0, ny) if job == ALL_SEAM else (first - lag, first + lag)
            for count in range(low, high):
                row = count + ny if count < 0 else count
                origin = (GHOSTS + row) * mesh.stride + GHOSTS
                lo, hi, tally = origin + spans[row, LOW], origin + spans[row, HIGH], tallies[row]
                if code == passes.MEASURE:  # cells that wait count too
                    lo, hi = origin, origin + nx
                if code >= passes.CLOSE:
                    if spans[row, FIRST_END] < spans[row + 1, FIRST_END]:
                        mine = ends[spans[row, FIRST_END] : spans[row + 1, FIRST_END]]
                        passes.over_ends(code, setup, pace, r, mine, given)
                elif lo >= hi:
                    continue
                elif code >= passes.STRESS:
                    to_last = code >= passes.VELOCITIES
                    for axis in range(0 if row < ny else 1, 2 if row < ny or to_last else 1):
                        a, b = (y, x) if axis else (x, y)
                        start, stop = lo, hi + (to_last and axis == 0 and not mesh.periodic_x)
                        if code == passes.FREEZE:  # a face to a cell that waits stays closed
                            near = spans[max(row - axis, 0)]
                            start, stop = max(lo, origin + near[LOW]), min(hi, origin + near[HIGH])
                        passes.over_faces(code, setup, pace, r, start, stop, a, b, tally)
                    if code == passes.FREEZE and lo > origin:
                        r.carrier[lo] = r.conductance[lo] = r.keep[lo] = 0.0
                        r.first[lo] = r.second[lo] = 0.0
                    if code == passes.ACCEPT and row < ny:
                        update.accept_density(r, lo, hi)
                elif row == ny:
                    continue
                elif code == passes.SWEEP:
                    new, old = row_at(block, step.new), row_at(block, step.old)
                    relaxation.sweep(
                        new, old, r.rhs, r.inverse, r.conductance, lo, hi, y, step.weight
                    )
                elif code == passes.FIRST_SWEEP:
                    new, old = row_at(block, step.new), row_at(block, step.old)
                    relaxation.first_sweep(new, old, r.rhs, r.inverse, lo, hi)
                else:
                    passes.over_cells(code, setup, pace, r, lo, hi, x, y, tally)
                for n in range(step.first_wrap, step.last_wrap if mesh.periodic_x else 0):
                    passes.wrap_row(row_at(block, wraps[n]), origin, nx)
            for n in range(step.first_wrap, step.last_wrap if seam and first == 0 else 0):
                passes.wrap_rows(row_at(block, wraps[n]), mesh.stride, ny)
        front += chunk


@kernel
def add_up(tallies: Any, total: Any) -> None:
    """Move the rows' tallies, seen as bits, into `total`. The order is fixed, and so is the sum."""
    for column in range(tallies.shape[1]):
        summed, top = 0.0, 0
        for row in range(len(tallies)):
            summed, top = summed + from_bits(tallies[row, column]), max(top, tallies[row, column])
            tallies[row, column] = 0
        total[column] = np.float64(summed).view(np.int64) if column < SUMS else top
