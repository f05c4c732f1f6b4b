"""Gauges and peaks, kept inside the compiled loop. `apwb.observers` defines both in NumPy."""

from typing import Any

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import no_overlap
from apwb.schemes.simd.packs import if_positive, larger, smaller
from apwb.schemes.staggered.kernel.block import Axis, Rows
from apwb.schemes.staggered.records import Pace, Setup


@inlined
def _momentum(r: Rows, i: int, a: Axis | None) -> float:
    """In a cell, as `StaggeredState.fields` reports it."""
    if a is None:
        return 0.0
    f, g = i + a.at, i + a.at + a.stride
    most = r.rho[i] * larger(abs(r.u[f]), abs(r.u[g]))
    return larger(smaller(0.5 * (r.flux[f] + r.flux[g]), most), -most)


@routine
def keep_peaks(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Any) -> None:
    no_overlap()
    for i in range(lo, hi):
        rho, change = r.rho[i], abs(r.rho[i] - r.baseline[i])
        squared = (_momentum(r, i, a) ** 2 + _momentum(r, i, b) ** 2) / (rho * rho)
        r.peak_rho[i] = larger(r.peak_rho[i], rho)
        r.peak_speed2[i] = larger(r.peak_speed2[i], if_positive(rho - setup.wet, squared, 0.0))
        reached = pace.t + pace.dt * (setup.wet - r.departure[i]) / (change - r.departure[i])
        is_new = change > setup.wet and r.arrival[i] != r.arrival[i]  # it is NaN until then
        r.arrival[i], r.departure[i] = reached if is_new else r.arrival[i], change


@routine
def read_gauges(r: Rows, axes: tuple[Axis, Axis], gauges: Any, before: float, now: float) -> None:
    """Fill the readings that are due between two steps. `done[0]` counts those of earlier ones."""
    places, times, readings, last, done = gauges
    first = done[0]
    while done[0] < len(times) and times[done[0]] <= now:
        done[0] += 1
    for column in range(len(last)):
        for n in range(len(places)):
            new = _momentum(r, places[n], axes[column - 1]) if column else r.rho[places[n]]
            for due in range(first, done[0]):
                share = (times[due] - before) / (now - before)
                readings[due, column, n] = (1 - share) * last[column, n] + share * new
            last[column, n] = new
