"""The compiled time loop on one axis, where a step is too short to leave to Python."""

from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, kernel, routine
from apwb.schemes.simd.loops import row_at, rows_at
from apwb.schemes.simd.packs import Row
from apwb.schemes.staggered import ends as boundary
from apwb.schemes.staggered.control import (
    ErrorEstimate,
    finish_step,
    fit_step,
    note_state,
    pace_of,
    propose_step,
    retry_shorter,
)
from apwb.schemes.staggered.forcing import average, calm_span, read_given
from apwb.schemes.staggered.kernel import freeze, predictor, stages, stress, tridiagonal, update
from apwb.schemes.staggered.kernel.block import (
    GHOSTS,
    Axis,
    Rows,
    estimate_in,
    has_failed,
    measures_in,
)

#: Why `march` returned. After NEEDS_POTENTIAL, fill `potential` from `half` and call again.
DONE, NEEDS_POTENTIAL, STUCK = range(3)


@inlined
def _wrap(row: Row, period: int) -> None:
    """Fill the ghosts, if there is a period."""
    for depth in range(GHOSTS if period else 0):
        low, high = GHOSTS - 1 - depth, GHOSTS + period + depth
        row[low], row[high] = row[low + period], row[high - period]


@routine
def _add_sources(source: Row, patterns: Array, columns: np.ndarray, rates: Array) -> None:
    """`columns` has each source's first column, and 1 if it has one for each cell."""
    for i in range(patterns.shape[1]):
        source[i] = 0.0
    for n in range(len(patterns)):
        pattern, rate, each = row_at(patterns[n], 0), row_at(rates, columns[n, 0]), columns[n, 1]
        for i in range(patterns.shape[1]):
            source[i] += pattern[i] * rate[i * each]


@routine
def _solve(r: Rows, m: Row, work: Array, cells: int, period: int, fresh: bool) -> None:
    room, scratch = len(work) // tridiagonal.ARRAYS, row_at(work, 0)
    if fresh:
        link = row_at(work, tridiagonal.LINK * room)
        for i in range(cells):
            scratch[i], link[i] = r.capacity[GHOSTS + i], r.conductance[GHOSTS + i]
        if not period:  # an end's link leads to a fixed μ
            scratch[0], link[0] = scratch[0] + link[0], 0.0
            scratch[cells - 1] += r.conductance[GHOSTS + cells]
        tridiagonal.factorise(scratch, room, cells)
    for i in range(GHOSTS, GHOSTS + cells):
        m[i] = r.rhs[i]
    tridiagonal.solve(scratch, room, cells, row_at(m, GHOSTS))
    _wrap(m, period)


@kernel
def march(
    records: Any,
    memory: Any,
    tables: Any,
    sources: Any,
    period: int,
    unsurveyed: bool,
    t_stop: float,
    last_step: float,
) -> int:
    """Step until `t_stop`, or until the count of steps is `last_step`."""
    setup, run, tally, ends = records[0][0], records[1][0], records[2][0], records[3]
    block, starts, work, given, rates = memory
    r, x = rows_at(Rows, block, starts), Axis(1, 0, 1 / setup.dx)
    lo, hi = GHOSTS, GHOSTS + setup.nx
    last = hi + (period == 0)  # past the last face
    pace, bend, stepped = pace_of(run), ErrorEstimate(0.0, 0.0, 0.0, 0.0, 0.0), False
    if unsurveyed:
        read_given(tables[0], run.t, run.t, given)
    while True:
        if stepped or unsurveyed:
            boundary.extend(ends, r)
            _wrap(r.rho, period), _wrap(r.u, period), _wrap(r.trend, period)
            update.set_fluxes(setup, pace, r, lo, hi, x)
            boundary.set_fluxes(setup, ends, given, r)
            _wrap(r.flux, period)
            update.measure(setup, pace, r, lo, hi, x, None, tally)
            now = measures_in(tally)
            if stepped:
                finish_step(setup, run, now, bend, t_stop)
            else:
                note_state(setup, run, now)
            stepped = unsurveyed = False
        if not (run.t < t_stop and run.steps < last_step):
            return DONE

        if not run.predicted:
            turn, least = propose_step(setup, run, t_stop)
            calm = calm_span(tables[1], run.t, calm_span(tables[0], run.t, run.free_dt, turn), turn)
            if not fit_step(run, calm, least, t_stop):
                return STUCK
            read_given(tables[0], run.t, run.t_next, given)
            if setup.has_source:
                average(tables[1], run.t, run.t_next, rates)
                _add_sources(row_at(r.source, lo), sources[0], sources[1], rates)
            predictor.predict(setup, pace_of(run), r, lo, hi, x, None)
            for row in (r.half, r.sound2, r.enthalpy, r.gain):
                _wrap(row, period)
            if setup.interacts:
                run.predicted = 1.0
                return NEEDS_POTENTIAL
        run.predicted, pace = 0.0, pace_of(run)
        tally.kink = tally.jump = tally.courant = tally.largest = tally.unmet = 0

        stress.set_stress(setup, pace, r, lo, hi, x, None, tally)
        _wrap(r.stress, period)
        freeze.freeze(setup, pace, r, lo, hi, x, None)
        boundary.close(setup, ends, given, r, pace)
        for row in (r.carrier, r.first, r.second, r.keep, r.conductance):
            _wrap(row, period)
        stages.first_rhs(setup, pace, r, lo, hi, x, None)
        _solve(r, r.m_first, work, setup.nx, period, setup.nx > 0)
        stages.second_rhs(pace, r, lo, hi, x, None)
        _solve(r, r.m_second, work, setup.nx, period, setup.nx < 0)
        stages.set_velocities(pace, r, lo, last, x, tally)
        boundary.settle(ends, r)
        _wrap(r.mean_flux, period), _wrap(r.second, period)

        update.limit_outflows(pace, r, lo, hi, x, None, tally)
        _wrap(r.limiter, period), _wrap(r.star, period)
        update.set_moved(r, lo, last, x)
        _wrap(r.moved, period)
        update.move_mass(setup, pace, r, lo, hi, x, None, tally)
        _wrap(r.new, period), _wrap(r.gain, period)
        update.move_momentum(setup, pace, r, lo + (period == 0), hi, x, None, tally)
        boundary.keep_trend(ends, r)
        stepped = not has_failed(tally)
        if not stepped:
            for f in range(last + GHOSTS):
                r.trend[f] = 0.0
            retry_shorter(run)
            continue
        boundary.keep_account(setup, ends, given, r, run.t, run.dt)
        run.mass_from_source += setup.volume * tally.gained
        if tally.unmet:
            run.sink_short_at = min(run.sink_short_at, run.t)
        update.accept_density(r, lo, hi)
        update.accept_velocity(r, lo, last, x)
        bend = estimate_in(tally)
