"""The two stages: their right-hand sides, and the velocities that follow from their solutions."""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import highest, no_overlap, plus
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.staggered.kernel.block import Axis, Rows, Tally
from apwb.schemes.staggered.medium import stiffens_when_empty, vectorised_capacity
from apwb.schemes.staggered.records import DIAGONAL, STRETCH, Pace, Setup


@inlined
def _first_outflow(carrier: Row, first: Row, i: int, a: Axis | None) -> float:
    if a is None:
        return 0.0
    f, g = i + a.at, i + a.at + a.stride
    return (carrier[g] * first[g] - carrier[f] * first[f]) * a.area_per_volume


@inlined
def _most_carried(carrier: Row, i: int, a: Axis | None) -> float:
    if a is None:
        return 0.0
    return larger(carrier[i + a.at], carrier[i + a.at + a.stride])


@routine
def first_rhs(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    for i in range(lo, hi):
        out = _first_outflow(r.carrier, r.first, i, a) + _first_outflow(r.carrier, r.first, i, b)
        r.rhs[i] = r.rho[i] - r.half[i] + DIAGONAL * (r.gain[i] - pace.dt * out)
    if stiffens_when_empty(setup):  # a nearly empty cell would be too stiff to fill or to drain
        for i in range(lo, hi):
            most = larger(_most_carried(r.carrier, i, a), _most_carried(r.carrier, i, b))
            passing = smaller(abs(r.rhs[i]), most + abs(r.gain[i]))
            r.capacity[i] = larger(r.capacity[i], vectorised_capacity(setup, 0.5 * passing))


@inlined
def _second_flux(r: Rows, i: int, a: Axis, stage: float) -> float:
    """hA/V times what is known of the second stage's flux."""
    f = i + a.at
    known = r.second[f] + STRETCH * r.keep[f] * (r.first[f] - r.u[f])
    pushed = STRETCH * r.keep[f] * r.conductance[f] * (r.m_first[i] - r.m_first[i - a.stride])
    return stage * a.area_per_volume * r.carrier[f] * known - pushed


@inlined
def _second_outflow(r: Rows, i: int, a: Axis | None, stage: float) -> float:
    if a is None:
        return 0.0
    return _second_flux(r, i + a.stride, a, stage) - _second_flux(r, i, a, stage)


@routine
def second_rhs(pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    stage = DIAGONAL * pace.dt
    for i in range(lo, hi):
        out = _second_outflow(r, i, a, stage) + _second_outflow(r, i, b, stage)
        below = r.rho[i] - r.half[i]
        start = below + STRETCH * (r.capacity[i] * r.m_first[i] - below)
        r.rhs[i] = start + DIAGONAL * r.gain[i] - out


@routine
def set_velocities(pace: Pace, r: Rows, lo: int, hi: int, a: Axis, tally: Tally) -> None:
    """Leave the second stage's velocity in `second`, and fill `mean_flux`."""
    no_overlap()
    s, scale = a.stride, 1 / (DIAGONAL * pace.dt * a.area_per_volume)
    error, courant = 0.0, tally.courant
    for i in range(lo, hi):
        f = i + a.at
        mobility = if_positive(r.carrier[f], scale * r.conductance[f] / r.carrier[f], 0.0)
        first = r.first[f] - mobility * (r.m_first[i] - r.m_first[i - s])
        second = r.second[f] + STRETCH * r.keep[f] * (first - r.u[f])
        second = second - mobility * (r.m_second[i] - r.m_second[i - s])
        mean = (1 - DIAGONAL) * first + DIAGONAL * second
        r.mean_flux[f], r.second[f] = r.carrier[f] * mean, second
        error = plus(error, r.carrier[f] * abs(second - r.u[f] - (first - r.u[f]) * (1 / DIAGONAL)))
        courant = highest(courant, larger(abs(mean), 0.5 * abs(second)) * (pace.dt * a.per_width))
    tally.courant = courant
    if a.at == 0:
        tally.error_x = 2 * error
    else:
        tally.error_y = 2 * error
