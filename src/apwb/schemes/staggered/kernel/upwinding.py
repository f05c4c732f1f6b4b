"""Upwind values at one face, as the twin's `carried` and `advection` have them."""

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.staggered.gas import lifted
from apwb.schemes.staggered.kernel.block import Axis
from apwb.schemes.staggered.records import Setup
from apwb.schemes.staggered.tuning import STEEPEST_RISE

#: A crest above this is a wall.
WALL = 1e308


@inlined
def minmod(first: float, second: float) -> float:
    return larger(smaller(first, second), smaller(larger(first, second), 0.0))


@inlined
def monotonised(before: float, after: float) -> float:
    upper, lower = larger(2 * smaller(before, after), 0.0), smaller(2 * larger(before, after), 0.0)
    return larger(smaller(0.5 * (before + after), upper), lower)


@inlined
def if_open(crest: float, value: float) -> float:
    return if_positive(WALL - crest, value, 0.0)


@inlined
def carried(
    setup: Setup,
    rho: Row,
    now: Row,
    sound2: Row,
    crest: Row,
    i: int,
    f: int,
    s: int,
    heading: float,
    step: float,
    dphi: float,
    drop: float,
) -> float:
    """The density that crosses face `f`, below cell `i`: `rho` on the slope of `now`."""
    back, fore = if_open(crest[f - s], now[i - s] - now[i - 2 * s]), now[i + s] - now[i]
    rise = monotonised(if_positive(heading, back, if_open(crest[f + s], fore)), now[i] - now[i - s])
    steepest = STEEPEST_RISE * if_positive(heading, now[i - s], now[i])
    own, c2 = (
        if_positive(heading, rho[i - s], rho[i]),
        if_positive(heading, sound2[i - s], sound2[i]),
    )
    sign = if_positive(heading, 1.0, -1.0)
    sloped = larger(own + 0.5 * sign * larger(smaller(rise, steepest), -steepest), setup.dry)
    carrier = lifted(setup, sloped, c2, larger(sign * step, 0.0))
    over = lifted(setup, own, c2, larger(-sign * dphi, 0.0) + crest[f] + drop)
    carrier = if_positive(crest[f], smaller(carrier, over), carrier)
    return if_positive(smaller(own - setup.dry, WALL - crest[f]), carrier, 0.0)


@inlined
def along(u: Row, staged: Row, f: int, s: int, flux: float) -> float:
    """The u that comes to the cell between the faces `f - s` and `f`, halfway to `staged`."""
    outer = if_positive(flux, u[f - s] - u[f - 2 * s], u[f + s] - u[f])
    rise = monotonised(outer, u[f] - u[f - s])
    return 0.5 * if_positive(flux, u[f - s] + staged[f - s] + rise, u[f] + staged[f] - rise)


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
    return (flux[i + a.at + a.stride] - flux[i + a.at]) * a.per_width


@inlined
def crosswise(values: Row, i: int, a: Axis, b: Axis | None) -> float:
    """The mean of the four faces on `b` around a face on `a`."""
    if b is None:
        return 0.0
    g, s, t = i + b.at, a.stride, b.stride
    return 0.25 * ((values[g - s] + values[g - s + t]) + (values[g] + values[g + t]))
