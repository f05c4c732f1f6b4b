"""The passes of a step on two axes, each over some rows of the mesh."""

from typing import Any

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.loops import row_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered import ends as boundary
from apwb.schemes.staggered.kernel import freeze, predictor, relaxation, stages, stress, update
from apwb.schemes.staggered.kernel.block import GHOSTS, Axis, Rows, Tally
from apwb.schemes.staggered.records import Pace, Setup

# Over the cells,
SWEEP, FIRST_SWEEP, PREDICT, FIRST_RHS, SECOND_RHS, LIMIT, MASS, MEASURE = range(8)
# over the faces below them,
STRESS, FREEZE, MOMENTUM, FLUXES = range(8, 12)
# over those and the last ones too,
VELOCITIES, MOVED, ACCEPT = range(12, 15)
# and over the faces of the open sides.
CLOSE, SETTLE, END_TRENDS, ACCOUNT, EXTEND, END_FLUXES = range(15, 21)

#: What each pass leaves for its neighbours, and so must wrap round a periodic axis.
WRITES = {
    PREDICT: ("half", "sound2", "enthalpy", "gain"),
    STRESS: ("stress",),
    CLOSE: ("carrier", "first", "second", "keep", "conductance"),
    SETTLE: ("mean_flux", "second"),
    LIMIT: ("limiter", "star"),
    MOVED: ("moved",),
    MASS: ("new", "gain"),
    ACCEPT: ("rho", "u", "trend"),
    END_FLUXES: ("flux",),
}


def rows_reached(code: int) -> int:
    """How many rows to either side a pass reads."""
    return 1 if code <= FIRST_SWEEP else 3 if code == EXTEND else 2


@inlined
def over_cells(
    code: int, setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, x: Axis, y: Axis, tally: Tally
) -> None:
    if code == PREDICT:
        predictor.predict(setup, pace, r, lo, hi, x, y)
    elif code == FIRST_RHS:
        stages.first_rhs(setup, pace, r, lo, hi, x, y)
        relaxation.invert_diagonal(r, lo, hi, y, tally)
    elif code == SECOND_RHS:
        stages.second_rhs(pace, r, lo, hi, x, y)
    elif code == LIMIT:
        update.limit_outflows(pace, r, lo, hi, x, y, tally)
    elif code == MASS:
        update.move_mass(setup, pace, r, lo, hi, x, y, tally)
    else:
        update.measure(setup, pace, r, lo, hi, x, y, tally)


@inlined
def over_faces(
    code: int, setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis, tally: Tally
) -> None:
    if code == STRESS:
        stress.set_stress(setup, pace, r, lo, hi, a, b, tally)
    elif code == FREEZE:
        freeze.freeze(setup, pace, r, lo, hi, a, b)
    elif code == MOMENTUM:
        update.move_momentum(setup, pace, r, lo, hi, a, b, tally)
    elif code == FLUXES:
        update.set_fluxes(setup, pace, r, lo, hi, a)
    elif code == VELOCITIES:
        stages.set_velocities(pace, r, lo, hi, a, tally)
    elif code == MOVED:
        update.set_moved(r, lo, hi, a)
    else:
        update.accept_velocity(r, lo, hi, a)


@inlined
def over_ends(code: int, setup: Setup, pace: Pace, r: Rows, ends: Any, given: Any) -> None:
    if code == CLOSE:
        boundary.close(setup, ends, given, r, pace)
    elif code == SETTLE:
        boundary.settle(ends, r)
    elif code == END_TRENDS:
        boundary.keep_trend(ends, r)
    elif code == ACCOUNT:
        boundary.keep_account(setup, ends, given, r, pace.t, pace.dt)
    elif code == EXTEND:
        boundary.extend(ends, r)
    else:
        boundary.set_fluxes(setup, ends, given, r)


@inlined
def wrap_row(values: Row, first: int, cells: int) -> None:
    """Fill the ghosts of a periodic row, whose first cell is `values[first]`."""
    for depth in range(GHOSTS):
        low, high = first - 1 - depth, first + cells + depth
        values[low], values[high] = values[low + cells], values[high - cells]


@inlined
def wrap_rows(values: Row, stride: int, rows: int) -> None:
    """Fill the ghost rows of a mesh that is periodic in y."""
    for depth in range(GHOSTS):
        low = row_at(values, (GHOSTS - 1 - depth) * stride)
        high = row_at(values, (GHOSTS + rows + depth) * stride)
        for i in range(stride):
            low[i], high[i] = low[i + rows * stride], high[i - rows * stride]
