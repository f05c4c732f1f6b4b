"""The compiled time loop, on one axis or two. It returns to Python only for what it cannot do."""

from typing import Any

import numpy as np

from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import from_bits, rows_at
from apwb.schemes.staggered import control
from apwb.schemes.staggered.ends import average_inflow
from apwb.schemes.staggered.kernel import line, plan, relaxation, wavefront
from apwb.schemes.staggered.kernel import spans as waiting
from apwb.schemes.staggered.kernel.block import SUMS, Mesh, Rows, Tally, axes_of
from apwb.schemes.staggered.kernel.observing import read_gauges
from apwb.schemes.staggered.records import Progress, Setup

#: Why `march` returned, in place of a pass.
DONE, STUCK, NEEDS_POTENTIAL, NEEDS_SPANS, NEEDS_MULTIGRID, NEEDS_SECOND_SOLVE = range(-6, 0)


@kernel
def march(
    records: Any, memory: Any, forcing: Any, spans: Any, stops: Any, codes: Any, part: Any
) -> tuple[int, int]:
    """Run the passes from `codes[0]` to before `codes[1]`, and go on until one of `stops`.

    With one axis, `spans` is None. If threads share the mesh, each calls this for its `part`. It
    then returns the next passes, and does not run them.
    """
    setup, run, mesh = records[0][0], records[1][0], records[2][0]
    r, tallies, given, bits = rows_at(Rows, memory[0], memory[1]), memory[3], memory[5], records[3]
    total = tallies[len(tallies) - 1]
    while True:
        if spans is None:
            line.run(setup, control.pace_of(run), mesh, r, memory, codes[0], codes[1])
        elif part[0] != wavefront.NOTHING:
            wavefront.run(setup, control.pace_of(run), mesh, r, memory, spans, codes, part)
            if part[0] != wavefront.WHOLE:
                return codes
        _add_up(bits)
        done = codes[1]
        if done == plan.STRESS:
            codes = NEEDS_POTENTIAL, 0
        elif done == plan.FIRST_SOLVE:
            solve = done if spans is None else _choose_solver(mesh, total, memory[6])
            codes = solve, plan.ACCOUNT
        elif done == plan.SECOND_SOLVE:
            codes = NEEDS_SECOND_SOLVE, 0
        elif done == plan.ACCOUNT and _is_good(setup, run, mesh, r, total):
            codes = done, plan.END if setup.wet else plan.PEAKS
        else:
            if done >= plan.PEAKS:
                stepped = codes[0] == plan.ACCOUNT
                if stepped:
                    read_gauges(r, axes_of(setup, mesh), records[4], run.t, run.t_next)
                _conclude(setup, run, total, stepped, stops[0])
                if spans is not None:
                    waiting.follow(setup, run, mesh, r, spans)
            bits[len(bits) - 1, :] = 0
            average_inflow(setup, memory[4], r)
            codes = _begin(setup, run, r, given, forcing, stops)
        if codes[0] < 0 or mesh.shared:
            return codes


@routine
def _begin(
    setup: Setup, run: Progress, r: Rows, given: Any, forcing: Any, stops: Any
) -> tuple[int, int]:
    rates, places, columns, weights = forcing[2:]
    if not (run.t < stops[0] and run.steps < stops[1]):
        return DONE, 0
    if not control.begin_step(setup, run, forcing[:2], given, rates[0], stops[0]):
        return STUCK, 0
    changed = False
    for column in range(rates.shape[1]):
        changed |= rates[0, column] != rates[1, column]
        rates[1, column] = rates[0, column]
    for n in range(len(places) * changed):
        r.source[places[n]] = 0.0
    for n in range(len(places) * changed):
        r.source[places[n]] += weights[n] * rates[0, columns[n]]
    return plan.PREDICT, plan.STRESS if setup.interacts else plan.FIRST_SOLVE


@inlined
def _choose_solver(mesh: Mesh, total: Tally, weights: Any) -> int:
    mesh.sweeps = relaxation.sweeps_for(from_bits(total.coupling), mesh.tolerance)
    if mesh.seeks_still or (mesh.skips_still and mesh.sweeps > waiting.MOST_SWEEPS_IN_HALO):
        return NEEDS_SPANS
    if mesh.sweeps >= len(weights):
        return NEEDS_MULTIGRID
    relaxation.set_weights(weights, mesh.sweeps, mesh.tolerance)
    return plan.FIRST_SOLVE


@inlined
def _is_good(setup: Setup, run: Progress, mesh: Mesh, r: Rows, total: Tally) -> bool:
    """Count what a good step's source did. After a failed one, prepare to try again."""
    if from_bits(total.courant) <= 1 and from_bits(total.largest) < np.inf:
        control.count_source(setup, run, total.gained, total.unmet != 0)
        return True
    for f in range(mesh.axes * mesh.size):
        r.trend[f] = 0.0
    control.retry_shorter(run)
    return False


@inlined
def _conclude(setup: Setup, run: Progress, total: Tally, stepped: bool, t_stop: float) -> None:
    rho, speed = from_bits(total.top_rho), from_bits(total.top_speed)
    signal, rate = from_bits(total.top_signal), from_bits(total.top_rate)
    sums = total.mass, total.displaced, total.stirred, total.excess_x, total.excess_y
    now = control.Measures(rho, speed, signal, rate, *sums, total.wet, total.edges_x, total.edges_y)
    errors = total.error_rho, total.error_x, total.error_y
    tops = from_bits(total.kink), from_bits(total.jump), from_bits(total.change)
    error = control.ErrorEstimate(*errors, *tops)
    if stepped:
        control.finish_step(setup, run, now, error, t_stop)
    else:
        control.note_state(setup, run, now)


@routine
def _add_up(bits: Any) -> None:
    """Move the rows' tallies into the last one. The order is fixed, and so is the sum."""
    total = bits[len(bits) - 1]
    for column in range(len(total) if len(bits) > 1 else 0):
        summed, top = from_bits(total[column]), total[column]
        for row in range(len(bits) - 1):
            summed, top = summed + from_bits(bits[row, column]), max(top, bits[row, column])
            bits[row, column] = 0
        total[column] = np.float64(summed).view(np.int64) if column < SUMS else top
