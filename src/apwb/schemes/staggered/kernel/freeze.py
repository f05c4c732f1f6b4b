"""The stages' coefficients, on the faces that the axis `a` crosses below cells `lo` to `hi`.

`b` is the other axis, or None. Each term has a short loop of its own, which the processor overlaps
better than one long one, and which a problem without that term skips.
"""

from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import no_overlap
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.simd.powers import power
from apwb.schemes.staggered.friction import drag_line, foreseen
from apwb.schemes.staggered.kernel import faces
from apwb.schemes.staggered.kernel.block import Axis, Rows
from apwb.schemes.staggered.kernel.faces import WALL, crosswise, imbalance, steepness
from apwb.schemes.staggered.kernel.stress import add_shear
from apwb.schemes.staggered.medium import drop_to_critical, is_like_water, theta_between
from apwb.schemes.staggered.operators import monotonised
from apwb.schemes.staggered.records import DIAGONAL, Pace, Setup
from apwb.schemes.staggered.tuning import FASTEST_GROWTH, NEGLIGIBLE


class Terms(NamedTuple):
    """What passes from loop to loop. It waits in the fields that `freeze` fills last."""

    theta: Row
    #: The sum of the accelerations so far, and its growth over half the step.
    push: Row
    ramp: Row
    #: The rate at which the acceleration falls with u.
    resistance: Row


@inlined
def _set_theta(setup: Setup, r: Rows, theta: Row, lo: int, hi: int, a: Axis) -> None:
    if is_like_water(setup):
        for i in range(lo, hi):
            theta[i + a.at] = 1.0
        return
    s = a.stride
    for i in range(lo, hi):
        left, right = larger(r.half[i - s], setup.dry), larger(r.half[i], setup.dry)
        rises = faces.pressure_rise(setup, r, i, a), r.enthalpy[i] - r.enthalpy[i - s]
        theta[i + a.at] = theta_between(setup, left, right, *rises)


@inlined
def _set_transport(
    setup: Setup, pace: Pace, r: Rows, advection: Row, lo: int, hi: int, a: Axis, b: Axis | None
) -> None:
    """Fill `explicit`. `advection` gets the part that it loses to the flow along `a`."""
    s, u = a.stride, r.u
    for f in range(lo + a.at, hi + a.at):
        advection[f] = faces.advection_along(u, u, r.flux, f, a)
    for i in range(lo, hi):
        r.explicit[i + a.at] = -faces.advection_across(u, u, r.crest, r.flux, i, a, b)
    add_shear(pace, r, r.explicit, lo, hi, a, b)
    for i in range(lo, hi):
        f, wet = i + a.at, larger(r.half[i - s], setup.dry) + larger(r.half[i], setup.dry)
        per_mass = 2 / larger(wet, -0.5 * (r.gain[i - s] + r.gain[i]))
        advection[f] *= per_mass
        sideways = ((r.stress[f] - r.stress[f - s]) * a.per_width + r.explicit[f]) * per_mass
        r.explicit[f] = sideways - advection[f]


@inlined
def _speeds(r: Rows, f: int, s: int, sign: float) -> tuple[float, float]:
    u = r.u
    back, fore = u[f] - u[f - s], u[f + s] - u[f]
    outer = if_positive(sign, u[f - s] - u[f - 2 * s], u[f + 2 * s] - u[f + s])
    coming = if_positive(sign, u[f - s], -u[f + s])
    coming += 0.5 * monotonised(outer, if_positive(sign, back, fore))
    return larger(coming, 0.0), larger(sign * u[f] + 0.5 * monotonised(back, fore), 0.0)


@inlined
def _energy_head(advection: float, sign: float, scale: float, coming: float, going: float) -> float:
    """`scale` is θ/Δx."""
    by_head = scale * 0.5 * larger(going * going - coming * coming, 0.0)
    return larger(smaller(advection - sign * by_head, by_head), -by_head)


@inlined
def _cross_bed(
    setup: Setup, r: Rows, t: Terms, advection: Row, heading: Row, lo: int, hi: int, a: Axis
) -> None:
    """Lift the carrier over the ledges, let the force act on it, and add the energy head."""
    s, steep = a.stride, t.push  # until the last loop
    for i in range(lo, hi if setup.has_ledges else lo):
        r.carrier[i + a.at] = faces.over_ledge(
            setup, r, r.carrier[i + a.at], i, a, heading[i + a.at]
        )
    for i in range(lo, hi):
        f, wet = i + a.at, larger(r.half[i - s], setup.dry) + larger(r.half[i], setup.dry)
        steep[f] = if_positive(r.crest[f], 0.0, steepness(r, i, a))
        t.theta[f] -= steep[f] * larger(t.theta[f] - 2 * r.carrier[f] / wet, 0.0)
    for i in range(lo, hi):
        f, sign = i + a.at, if_positive(heading[i + a.at], 1, -1)
        scale, (coming, going) = t.theta[f] * a.per_width, _speeds(r, f, s, sign)
        head = steep[f] * _energy_head(advection[f], sign, scale, coming, going)
        t.push[f] = r.explicit[f] - scale * imbalance(r, i, a) + head


@inlined
def _cross_crest(
    setup: Setup, r: Rows, t: Terms, advection: float, heading: float, i: int, a: Axis
) -> None:
    """The flow there is at most critical, however low it stands on the other side."""
    f, sign = i + a.at, if_positive(heading, 1, -1)
    scale, coming = t.theta[f] * a.per_width, _speeds(r, f, a.stride, sign)[0]
    barrier = max(-sign * r.dphi[f], 0.0) + r.crest[f]
    critical = drop_to_critical(setup, r.sound2[i - a.stride * (sign > 0)], barrier, coming)
    drop = min(-sign * imbalance(r, i, a), critical)
    r.carrier[f] = min(
        r.carrier[f], faces.over_crest(setup, r, r.half, i, a, heading, max(drop, 0.0))
    )
    head = _energy_head(advection, sign, scale, coming, max(sign * r.u[f], 0.0))
    t.push[f] = r.explicit[f] + scale * sign * drop + head


@inlined
def _add_friction(
    setup: Setup, pace: Pace, r: Rows, t: Terms, lo: int, hi: int, a: Axis, b: Axis | None
) -> None:
    """It is the first to fill `resistance` and `ramp`."""
    s, u, most = a.stride, r.u, 1 / FASTEST_GROWTH
    if not setup.quadratic:
        for f in range(lo + a.at, hi + a.at):
            t.resistance[f], t.ramp[f] = t.theta[f] * r.friction[f], 0.0
            t.push[f] -= t.resistance[f] * u[f]
        return
    coefficient, across = t.resistance, t.ramp  # until the last loop
    for f in range(lo + a.at, hi + a.at):
        depth = larger(r.carrier[f], setup.dry)
        coefficient[f] = t.theta[f] * r.friction[f] * power(depth, setup.density_power)
    for i in range(lo, hi):
        now = crosswise(u, i, a, b)
        across[i + a.at] = now + foreseen(now, crosswise(r.trend, i, a, b), 0.5 * pace.trend)
    for i in range(lo, hi):
        f, later = i + a.at, across[i + a.at]
        drag, t.resistance[f] = drag_line(coefficient[f], u[f], later, t.push[f], pace.dt)
        deeper = 0.5 * ((r.half[i - s] - r.rho[i - s]) + (r.half[i] - r.rho[i]))
        deeper = larger(smaller(deeper / larger(r.carrier[f], setup.dry), most), -most)
        faster = later * (later - crosswise(u, i, a, b)) / (u[f] * u[f] + later * later + 1e-300)
        t.push[f] -= drag
        t.ramp[f] = -drag * (setup.density_power * deeper + larger(smaller(faster, most), -most))


@inlined
def _carried_trend(r: Rows, i: int, a: Axis, b: Axis | None) -> float:
    """u·∇ of the last step's change in u."""
    f, s = i + a.at, a.stride
    carried = r.u[f] * 0.5 * (r.trend[f + s] - r.trend[f - s]) * a.per_width
    if b is None:
        return carried
    rise = 0.5 * (r.trend[f + b.stride] - r.trend[f - b.stride])
    return carried + crosswise(r.u, i, a, b) * rise * b.per_width


@inlined
def _add_advection_ramp(
    pace: Pace, r: Rows, t: Terms, lo: int, hi: int, a: Axis, b: Axis | None
) -> None:
    for i in range(lo, hi):
        f = i + a.at
        trusted = 1 - pace.doubt / (1 + pace.dt * t.resistance[f])
        later = -0.5 * pace.trend * _carried_trend(r, i, a, b) * trusted
        t.push[f] += later
        t.ramp[f] += later
        r.explicit[f] += later


@inlined
def _add_interaction_ramp(pace: Pace, r: Rows, t: Terms, lo: int, hi: int, a: Axis) -> None:
    s, w, last = a.stride, r.potential, r.last_potential
    for i in range(lo, hi):
        pulled = ((w[i] - last[i]) - (w[i - s] - last[i - s])) * a.per_width * pace.attraction
        t.ramp[i + a.at] -= t.theta[i + a.at] * pulled


@inlined
def _add_dilution(setup: Setup, pace: Pace, r: Rows, t: Terms, lo: int, hi: int, a: Axis) -> None:
    s = a.stride
    for i in range(lo, hi):
        f, wet = i + a.at, larger(r.half[i - s], setup.dry) + larger(r.half[i], setup.dry)
        dilution = (larger(r.gain[i - s], 0.0) + larger(r.gain[i], 0.0)) / (pace.dt * wet)
        t.resistance[f] += dilution
        t.push[f] -= dilution * r.u[f]


@routine
def freeze(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    t = Terms(theta=r.conductance, push=r.first, ramp=r.second, resistance=r.keep)
    advection, heading = t.ramp, t.resistance  # until friction is added
    _set_theta(setup, r, t.theta, lo, hi, a)
    _set_transport(setup, pace, r, advection, lo, hi, a, b)
    for i in range(lo, hi):
        f = i + a.at
        t.push[f] = r.explicit[f] - t.theta[f] * imbalance(r, i, a) * a.per_width
        tie = NEGLIGIBLE * (r.enthalpy[i] - r.enthalpy[i - a.stride])
        heading[f] = r.u[f] + 0.5 * pace.dt * (t.push[f] + t.theta[f] * tie * a.per_width)
        r.carrier[f] = faces.sloped(setup, r, r.half, i, a, heading[f])
    if setup.has_slopes:
        _cross_bed(setup, r, t, advection, heading, lo, hi, a)
    for i in range(lo, hi if setup.has_crests else lo):
        if 0 < r.crest[i + a.at] < WALL:
            _cross_crest(setup, r, t, advection[i + a.at], heading[i + a.at], i, a)
    # One more force is one more loop that adds to `t.push`, and not to `explicit`.
    _add_friction(setup, pace, r, t, lo, hi, a, b)
    if setup.has_friction or pace.doubt < 1:
        _add_advection_ramp(pace, r, t, lo, hi, a, b)
    if setup.interacts:
        _add_interaction_ramp(pace, r, t, lo, hi, a)
    if setup.has_source:
        _add_dilution(setup, pace, r, t, lo, hi, a)

    stage = DIAGONAL * pace.dt
    for f in range(lo + a.at, hi + a.at):
        u, carrier, push, ramp = r.u[f], r.carrier[f], t.push[f], t.ramp[f]
        keep = 1 / (1 + stage * t.resistance[f])
        link = carrier * t.theta[f] * keep * (stage * stage * a.per_width * a.area_per_volume)
        first = u + keep * stage * (push + (2 * DIAGONAL - 1) * ramp)
        r.first[f] = if_positive(carrier, first, 0.0)
        r.second[f] = if_positive(carrier, u + keep * stage * (push + ramp), 0.0)
        r.keep[f] = if_positive(carrier, keep, 0.0)
        r.conductance[f] = if_positive(carrier, link, 0.0)
