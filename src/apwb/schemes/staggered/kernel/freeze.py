"""The stages' coefficients, on the faces that the axis `a` crosses below cells `lo` to `hi`.

`b` is the other axis, or None. Each term has a short loop of its own, which the processor overlaps
better than one long one, and which a problem without that term skips. From loop to loop, values
wait in the arrays that are filled last.
"""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import no_overlap
from apwb.schemes.simd.packs import if_positive, larger, smaller
from apwb.schemes.simd.powers import power
from apwb.schemes.staggered.friction import drag_line, foreseen
from apwb.schemes.staggered.kernel.block import Axis, Rows
from apwb.schemes.staggered.kernel.upwinding import (
    WALL,
    advection_across,
    along,
    crosswise,
    imbalance,
    over_crest,
    over_ledge,
    sloped,
)
from apwb.schemes.staggered.medium import drop_to_critical, is_like_water, theta_between
from apwb.schemes.staggered.records import DIAGONAL, Pace, Setup
from apwb.schemes.staggered.tuning import LEDGE_WEIGHT


@inlined
def _set_theta(setup: Setup, r: Rows, lo: int, hi: int, a: Axis) -> None:
    """Into `conductance`."""
    if is_like_water(setup):
        for i in range(lo, hi):
            r.conductance[i + a.at] = 1.0
        return
    s = a.stride
    for i in range(lo, hi):
        left, right = larger(r.half[i - s], setup.dry), larger(r.half[i], setup.dry)
        rises = right * r.sound2[i] - left * r.sound2[i - s], r.enthalpy[i] - r.enthalpy[i - s]
        r.conductance[i + a.at] = theta_between(setup, left, right, *rises)


@inlined
def _set_explicit(setup: Setup, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    """Also leave the advection along `a` in `first`, and its two speeds in `keep` and `second`."""
    s, u = a.stride, r.u
    for i in range(lo, hi):
        f = i + a.at
        low, high = 0.5 * (r.flux[f - s] + r.flux[f]), 0.5 * (r.flux[f] + r.flux[f + s])
        u_low, u_high = along(u, u, f, s, low), along(u, u, f + s, s, high)
        r.first[f] = (high * (u_high - u[f]) - low * (u_low - u[f])) * a.per_width
        r.keep[f], r.second[f] = u_low, u_high
    for i in range(lo, hi):
        r.explicit[i + a.at] = advection_across(u, u, r.crest, r.flux, i, a, b)
    for i in range(lo, hi):
        f, wet = i + a.at, larger(r.half[i - s], setup.dry) + larger(r.half[i], setup.dry)
        per_mass = 2 / larger(wet, -0.5 * (r.gain[i - s] + r.gain[i]))
        r.first[f] *= per_mass
        sideways = ((r.stress[f] - r.stress[f - s]) * a.per_width - r.explicit[f]) * per_mass
        r.explicit[f] = sideways - r.first[f]


@inlined
def _push(r: Rows, i: int, a: Axis, rise: float) -> float:
    return r.explicit[i + a.at] - r.conductance[i + a.at] * rise * a.per_width


@inlined
def _heading(pace: Pace, r: Rows, i: int, a: Axis) -> float:
    return r.u[i + a.at] + 0.5 * pace.dt * _push(r, i, a, imbalance(r, i, a))


@inlined
def _energy_head(r: Rows, f: int, a: Axis, low: float, high: float) -> float:
    by_head = r.conductance[f] * 0.5 * (high * high - low * low) * a.per_width
    return if_positive(high - low, r.first[f] - by_head, 0.0)


@inlined
def _cross_ledges(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis) -> None:
    """Lift the carrier, and put the acceleration in `first`, but for that on a crest."""
    s = a.stride
    for i in range(lo, hi):
        f = i + a.at
        r.carrier[f] = over_ledge(setup, r, r.carrier[f], i, a, _heading(pace, r, i, a))
        steps = abs(r.ledge[f - s]) + abs(r.ledge[f]) + abs(r.ledge[f + s])
        near = smaller(2 * LEDGE_WEIGHT * steps / (r.sound2[i - s] + r.sound2[i]), 1.0)
        head = near * _energy_head(r, f, a, r.keep[f], r.second[f])
        r.first[f] = if_positive(r.crest[f], r.first[f], _push(r, i, a, imbalance(r, i, a)) + head)


@inlined
def _cross_crest(setup: Setup, pace: Pace, r: Rows, i: int, a: Axis) -> None:
    """The flow there is at most critical, however low it stands on the other side."""
    f, heading = i + a.at, _heading(pace, r, i, a)
    if heading > 0:
        sign, sound2, coming = 1.0, r.sound2[i - a.stride], r.keep[f]
        head = _energy_head(r, f, a, coming, r.u[f])
    else:
        sign, sound2, coming = -1.0, r.sound2[i], r.second[f]
        head = _energy_head(r, f, a, r.u[f], coming)
    barrier = max(-sign * r.dphi[f], 0.0) + r.crest[f]
    critical = drop_to_critical(setup, sound2, barrier, coming)
    drop = min(-sign * imbalance(r, i, a), critical)
    over = over_crest(setup, r, r.half, i, a, heading, max(drop, 0.0))
    r.carrier[f], r.first[f] = min(r.carrier[f], over), _push(r, i, a, -sign * drop) + head


@inlined
def _brake(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    """Take friction from `first`. Leave its slope in `keep`, and its ramp in `second`."""
    s, u = a.stride, r.u
    if not setup.quadratic:
        for f in range(lo + a.at, hi + a.at):
            r.keep[f], r.second[f] = r.conductance[f] * r.friction[f], 0.0
            r.first[f] -= r.keep[f] * u[f]
        return
    for f in range(lo + a.at, hi + a.at):
        depth = larger(r.carrier[f], setup.dry)
        r.keep[f] = r.conductance[f] * r.friction[f] * power(depth, setup.density_power)
    for i in range(lo, hi):  # for now, the speed across
        now = crosswise(u, i, a, b)
        r.second[i + a.at] = now + foreseen(now, crosswise(r.trend, i, a, b), 0.5 * pace.trend)
    for i in range(lo, hi):
        f, later = i + a.at, r.second[i + a.at]
        drag, r.keep[f] = drag_line(r.keep[f], u[f], later, r.first[f], pace.dt)
        deeper = 0.5 * ((r.half[i - s] - r.rho[i - s]) + (r.half[i] - r.rho[i]))
        deeper = larger(smaller(deeper / larger(r.carrier[f], setup.dry), 0.5), -0.5)
        faster = later * (later - crosswise(u, i, a, b)) / (u[f] * u[f] + later * later + 1e-300)
        r.first[f] -= drag
        r.second[f] = -drag * (setup.density_power * deeper + larger(smaller(faster, 0.5), -0.5))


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
def _ramp(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    """Add the advection's ramp, the interaction's, and the dilution by a source."""
    s, w, last = a.stride, r.potential, r.last_potential
    for i in range(lo, hi if setup.has_friction or pace.roughness < 1 else lo):
        f = i + a.at
        trusted = 1 - pace.roughness / (1 + pace.dt * r.keep[f])
        later = -0.5 * pace.trend * _carried_trend(r, i, a, b) * trusted
        r.first[f] += later
        r.second[f] += later
        r.explicit[f] += later
    for i in range(lo, hi if setup.interacts else lo):
        pulled = ((w[i] - last[i]) - (w[i - s] - last[i - s])) * a.per_width * pace.attraction
        r.second[i + a.at] -= r.conductance[i + a.at] * pulled
    for i in range(lo, hi if setup.has_source else lo):
        f, wet = i + a.at, larger(r.half[i - s], setup.dry) + larger(r.half[i], setup.dry)
        dilution = (larger(r.gain[i - s], 0.0) + larger(r.gain[i], 0.0)) / (pace.dt * wet)
        r.keep[f] += dilution
        r.first[f] -= dilution * r.u[f]


@routine
def freeze(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    _set_theta(setup, r, lo, hi, a)
    _set_explicit(setup, r, lo, hi, a, b)
    for i in range(lo, hi):
        r.carrier[i + a.at] = sloped(setup, r, r.half, i, a, _heading(pace, r, i, a))
    if setup.has_ledges:
        _cross_ledges(setup, pace, r, lo, hi, a)
    else:
        for i in range(lo, hi):
            r.first[i + a.at] = _push(r, i, a, imbalance(r, i, a))
    for i in range(lo, hi if setup.has_crests else lo):
        if 0 < r.crest[i + a.at] < WALL:
            _cross_crest(setup, pace, r, i, a)
    _brake(setup, pace, r, lo, hi, a, b)
    _ramp(setup, pace, r, lo, hi, a, b)

    stage = DIAGONAL * pace.dt
    for f in range(lo + a.at, hi + a.at):
        u, carrier, push, ramp = r.u[f], r.carrier[f], r.first[f], r.second[f]
        keep = 1 / (1 + stage * r.keep[f])
        link = carrier * r.conductance[f] * keep * (stage * stage * a.per_width * a.area_per_volume)
        r.first[f] = if_positive(
            carrier, u + keep * stage * (push + (2 * DIAGONAL - 1) * ramp), 0.0
        )
        r.second[f] = if_positive(carrier, u + keep * stage * (push + ramp), 0.0)
        r.keep[f], r.conductance[f] = (
            if_positive(carrier, keep, 0.0),
            if_positive(carrier, link, 0.0),
        )
