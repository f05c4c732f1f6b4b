"""Values at one face, as the twin's methods have them: `carried` and `advection`, above all."""

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.staggered.kernel.block import Axis, Rows
from apwb.schemes.staggered.medium import lifted, pressure
from apwb.schemes.staggered.operators import monotonised
from apwb.schemes.staggered.records import Setup
from apwb.schemes.staggered.tuning import STEEPEST_RISE

#: A crest above this is a wall.
WALL = 1e308


@inlined
def if_open(crest: float, value: float) -> float:
    return if_positive(WALL - crest, value, 0.0)


@inlined
def imbalance(r: Rows, i: int, a: Axis) -> float:
    """δμ on the face below cell `i`."""
    s = a.stride
    return (
        r.enthalpy[i] - r.enthalpy[i - s] - r.dphi[i + a.at] + (r.potential[i] - r.potential[i - s])
    )


@inlined
def pressure_rise(setup: Setup, r: Rows, i: int, a: Axis) -> float:
    left = pressure(setup, larger(r.half[i - a.stride], setup.dry), r.sound2[i - a.stride])
    return pressure(setup, larger(r.half[i], setup.dry), r.sound2[i]) - left


@inlined
def steepness(r: Rows, i: int, a: Axis) -> float:
    f, s = i + a.at, a.stride
    falls = abs(r.dphi[f - s]) + abs(r.dphi[f]) + abs(r.dphi[f + s])
    return smaller(2 * falls / (r.sound2[i - s] + r.sound2[i]), 1.0)


@inlined
def sloped(setup: Setup, r: Rows, rho: Row, i: int, a: Axis, heading: float) -> float:
    """The density that comes to the face below cell `i`: `rho`, on the present one's slope."""
    f, s, now = i + a.at, a.stride, r.rho
    back = if_open(r.crest[f - s], now[i - s] - now[i - 2 * s])
    fore = if_open(r.crest[f + s], now[i + s] - now[i])
    rise = monotonised(if_positive(heading, back, fore), now[i] - now[i - s])
    steepest = STEEPEST_RISE * if_positive(heading, now[i - s], now[i])
    rise = 0.5 * larger(smaller(rise, steepest), -steepest)
    own = if_positive(heading, rho[i - s], rho[i])
    carrier = larger(own + if_positive(heading, rise, -rise), setup.dry)
    return if_positive(smaller(own - setup.dry, WALL - r.crest[f]), carrier, 0.0)


@inlined
def over_ledge(setup: Setup, r: Rows, carrier: float, i: int, a: Axis, heading: float) -> float:
    """What is left of it above a ledge: the hydrostatic reconstruction."""
    ledge, sound2 = r.ledge[i + a.at], if_positive(heading, r.sound2[i - a.stride], r.sound2[i])
    height = larger(if_positive(heading, ledge, -ledge), 0.0)
    return if_positive(carrier, lifted(setup, carrier, sound2, height), 0.0)


@inlined
def over_crest(
    setup: Setup, r: Rows, rho: Row, i: int, a: Axis, heading: float, drop: float
) -> float:
    """What is left of the upwind `rho` on a crest."""
    f, own = i + a.at, i - a.stride * (heading > 0)
    barrier = larger(if_positive(heading, -r.dphi[f], r.dphi[f]), 0.0) + r.crest[f]
    return lifted(setup, rho[own], r.sound2[own], barrier + drop)


@inlined
def along(u: Row, staged: Row, f: int, s: int, flux: float) -> float:
    """The u that comes to the cell between the faces `f - s` and `f`, halfway to `staged`."""
    outer = if_positive(flux, u[f - s] - u[f - 2 * s], u[f + s] - u[f])
    rise = monotonised(outer, u[f] - u[f - s])
    return 0.5 * if_positive(flux, u[f - s] + staged[f - s] + rise, u[f] + staged[f] - rise)


@inlined
def advection_along(u: Row, staged: Row, flux: Row, f: int, a: Axis) -> float:
    """What the flow along `a` takes from the momentum of the face `f` on it."""
    s = a.stride
    low, high = 0.5 * (flux[f - s] + flux[f]), 0.5 * (flux[f] + flux[f + s])
    out = high * (along(u, staged, f + s, s, high) - u[f])
    return (out - low * (along(u, staged, f, s, low) - u[f])) * a.per_width


@inlined
def across(u: Row, staged: Row, crest: Row, f: int, t: int, flux: float) -> float:
    """Likewise at the corner between the faces `f - t` and `f`. Slopes do not reach past a wall."""
    outer = if_positive(flux, u[f - t] - u[f - 2 * t], u[f + t] - u[f])
    walled = larger(
        larger(crest[f - t], crest[f]), if_positive(flux, crest[f - 2 * t], crest[f + t])
    )
    rise = if_open(walled, monotonised(outer, u[f] - u[f - t]))
    return 0.5 * if_positive(flux, u[f - t] + staged[f - t] + rise, u[f] + staged[f] - rise)


@inlined
def advection_across(
    u: Row, staged: Row, crest: Row, flux: Row, i: int, a: Axis, b: Axis | None
) -> float:
    """What the flow along `b` takes from the momentum of a face on `a`."""
    if b is None:
        return 0.0
    f, g, s, t = i + a.at, i + b.at, a.stride, b.stride
    low, high = 0.5 * (flux[g - s] + flux[g]), 0.5 * (flux[g + t - s] + flux[g + t])
    out = high * (across(u, staged, crest, f + t, t, high) - u[f])
    return (out - low * (across(u, staged, crest, f, t, low) - u[f])) * b.per_width


@inlined
def outflow(flux: Row, i: int, a: Axis | None) -> float:
    """One axis's part of a flux's divergence."""
    if a is None:
        return 0.0
    return (flux[i + a.at + a.stride] - flux[i + a.at]) * a.area_per_volume


@inlined
def crosswise(values: Row, i: int, a: Axis, b: Axis | None) -> float:
    """The mean of the four faces on `b` around a face on `a`."""
    if b is None:
        return 0.0
    g, s, t = i + b.at, a.stride, b.stride
    return 0.25 * ((values[g - s] + values[g - s + t]) + (values[g] + values[g + t]))
