"""What each pass of the plan does, on one row of the mesh. With one axis, `y` and `b` are None."""

from typing import Any

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.loops import row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered import ends as boundary
from apwb.schemes.staggered.kernel import freeze, plan, predictor, stages, stress, update
from apwb.schemes.staggered.kernel.block import GHOSTS, Axis, Rows, Tally
from apwb.schemes.staggered.kernel.observing import keep_peaks
from apwb.schemes.staggered.kernel.relaxation import invert_diagonal
from apwb.schemes.staggered.records import Pace, Setup


@inlined
def over_cells(
    code: int, setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, x: Axis, y: Any, tally: Tally
) -> None:
    if code == plan.PREDICT:
        predictor.predict(setup, pace, r, lo, hi, x, y)
    elif code == plan.FIRST_RHS:
        stages.first_rhs(setup, pace, r, lo, hi, x, y)
        if y is not None:
            invert_diagonal(r, lo, hi, y, tally)
    elif code == plan.SECOND_RHS:
        stages.second_rhs(pace, r, lo, hi, x, y)
    elif code == plan.LIMIT:
        update.limit_outflows(pace, r, lo, hi, x, y, tally)
    elif code == plan.MASS:
        update.move_mass(setup, pace, r, lo, hi, x, y, tally)
    elif code == plan.ACCEPT_RHO:
        update.accept_density(r, lo, hi)
    elif code == plan.MEASURE:
        update.measure(setup, pace, r, lo, hi, x, y, tally)
    elif code == plan.PEAKS:
        keep_peaks(setup, pace, r, lo, hi, x, y)


@inlined
def over_faces(
    code: int, setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Any, tally: Tally
) -> None:
    if code == plan.STRESS:
        stress.set_stress(setup, pace, r, lo, hi, a, b, tally)
    elif code == plan.FREEZE:
        freeze.freeze(setup, pace, r, lo, hi, a, b)
    elif code == plan.VELOCITIES:
        stages.set_velocities(pace, r, lo, hi, a, tally)
    elif code == plan.MOVED:
        update.set_moved(r, lo, hi, a)
    elif code == plan.MOMENTUM:
        update.move_momentum(setup, pace, r, lo, hi, a, b, tally)
    elif code == plan.ACCEPT_U:
        update.accept_velocity(r, lo, hi, a)
    elif code == plan.FLUXES:
        update.set_fluxes(setup, pace, r, lo, hi, a)


@inlined
def over_ends(code: int, setup: Setup, pace: Pace, r: Rows, ends: Any, given: Any) -> None:
    if code == plan.CLOSE:
        boundary.close(setup, ends, given, r, pace)
    elif code == plan.SETTLE:
        boundary.settle(ends, r)
    elif code == plan.END_TRENDS:
        boundary.keep_trend(ends, r)
    elif code == plan.ACCOUNT:
        boundary.keep_account(setup, ends, given, r, pace.t, pace.dt)
    elif code == plan.EXTEND:
        boundary.extend(ends, r)
    elif code == plan.END_FLUXES:
        boundary.set_fluxes(setup, ends, given, r)


@inlined
def wrap(block: Row, written: Row, first: int, period: int, stride: int, count: int) -> None:
    """Fill the ghosts of a periodic axis, in the arrays whose starts are `written` before a −1.

    Along that axis there are `period` cells, `stride` apart, in `count` lines from `first` on.
    """
    n = 0
    while written[n] >= 0:
        for depth in range(GHOSTS):
            low = row_at(block, written[n] + first - (depth + 1) * stride)
            high = row_at(block, written[n] + first + (period + depth) * stride)
            for i in range(count):
                low[i], high[i] = low[i + period * stride], high[i - period * stride]
        n += 1
