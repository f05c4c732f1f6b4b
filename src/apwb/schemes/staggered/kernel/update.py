"""The end of a step: move mass and momentum in conservation form, and measure the new state."""

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import highest, no_overlap, plus
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.staggered.ends import MET
from apwb.schemes.staggered.kernel import faces
from apwb.schemes.staggered.kernel.block import Axis, Rows, Tally
from apwb.schemes.staggered.kernel.faces import WALL, outflow, steepness
from apwb.schemes.staggered.kernel.stress import add_shear
from apwb.schemes.staggered.medium import is_like_water
from apwb.schemes.staggered.records import DIAGONAL, Pace, Setup
from apwb.schemes.staggered.tuning import DRAINABLE, FASTEST_GROWTH


@inlined
def _leaving(wanted: Row, i: int, a: Axis | None) -> float:
    if a is None:
        return 0.0
    f = i + a.at
    return (larger(wanted[f + a.stride], 0.0) - smaller(wanted[f], 0.0)) * a.area_per_volume


@routine
def limit_outflows(
    pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    """Fill `limiter`, the factor on a cell's outflows, and `star`, the stages' mean ρ."""
    no_overlap()
    error, change = 0.0, 0
    for i in range(lo, hi):
        leaving = pace.dt * (_leaving(r.mean_flux, i, a) + _leaving(r.mean_flux, i, b))
        stock = DRAINABLE * (r.rho[i] + larger(pace.dt * r.source[i], 0.0))
        r.limiter[i] = if_positive(leaving - stock, stock / leaving, 1.0)
        first, second = r.capacity[i] * r.m_first[i], r.capacity[i] * r.m_second[i]
        r.star[i] = larger(r.half[i] + (1 - DIAGONAL) * first + DIAGONAL * second, 0.0)
        above = r.half[i] - r.rho[i]
        error = plus(error, abs(above + second - (above + first) * (1 / DIAGONAL)))
        change = highest(change, above + second)
    tally.error_rho, tally.change = error / DIAGONAL, change


@routine
def set_moved(r: Rows, lo: int, hi: int, a: Axis) -> None:
    no_overlap()
    for i in range(lo, hi):
        wanted = r.mean_flux[i + a.at]
        r.moved[i + a.at] = wanted * if_positive(wanted, r.limiter[i - a.stride], r.limiter[i])


@routine
def move_mass(
    setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    no_overlap()
    largest, unmet, gained = tally.largest, tally.unmet, 0.0
    for i in range(lo, hi):
        r.new[i] = r.rho[i] - pace.dt * (outflow(r.moved, i, a) + outflow(r.moved, i, b))
        largest = highest(largest, r.new[i])
    if setup.has_source:
        for i in range(lo, hi):
            gain = larger(pace.dt * r.source[i], -r.new[i])
            r.gain[i], r.new[i], gained = gain, r.new[i] + gain, plus(gained, gain)
            unmet = highest(unmet, larger(smaller(gain, 0.0) - MET * pace.dt * r.source[i], 0.0))
    tally.largest, tally.unmet, tally.gained = largest, unmet, gained


@inlined
def _pressure_defect(setup: Setup, pace: Pace, r: Rows, i: int, a: Axis) -> float:
    f, j, stage = i + a.at, i - a.stride, DIAGONAL * pace.dt
    left = (1 - DIAGONAL) * r.m_first[j] + DIAGONAL * r.m_second[j]
    right = (1 - DIAGONAL) * r.m_first[i] + DIAGONAL * r.m_second[i]
    link = r.carrier[f] * r.keep[f] * (stage * stage * a.per_width * a.area_per_volume)
    staged, wet = r.star[j] + r.star[i], larger(r.half[j], setup.dry) + larger(r.half[i], setup.dry)
    applied = 0.5 * staged * if_positive(link, r.conductance[f] / link, 0.0) * (right - left)
    applied += (staged - (r.half[j] + r.half[i])) / wet * faces.pressure_rise(setup, r, i, a)
    exact = 0.5 * ((r.half[i] + r.star[i]) * right - (r.half[j] + r.star[j]) * left)
    return (1 - steepness(r, i, a)) * (applied - exact) * a.per_width


@routine
def move_momentum(
    setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    """Fill `trend`, with advection, stress and pressure redone in conservation form."""
    no_overlap()
    s, u, dt, largest = a.stride, r.u, pace.dt, tally.largest
    for f in range(lo + a.at, hi + a.at):
        stress = (r.stress[f] - r.stress[f - s]) * a.per_width
        r.trend[f] = stress - faces.advection_along(u, r.second, r.moved, f, a)
    for i in range(lo, hi):
        r.trend[i + a.at] -= faces.advection_across(u, r.second, r.crest, r.moved, i, a, b)
    add_shear(pace, r, r.trend, lo, hi, a, b)
    for i in range(lo, lo if is_like_water(setup) else hi):
        r.trend[i + a.at] += _pressure_defect(setup, pace, r, i, a)
    for i in range(lo, hi):
        f, force = i + a.at, r.trend[i + a.at]
        change, keep, new = r.second[f] - u[f], r.keep[f], 0.5 * (r.new[i - s] + r.new[i])
        mass = new - 0.25 * (r.gain[i - s] + r.gain[i])
        kick = 0.5 * (r.star[i - s] + r.star[i]) * (change - dt * r.explicit[f])
        inertia = keep * mass + (1 - keep) * (0.25 / DIAGONAL) * (r.half[i - s] + r.half[i])
        change = change + keep * (kick + dt * force - mass * change) / (inertia + setup.dry)
        r.trend[f] = if_positive(smaller(new - setup.dry, keep), change, -u[f])
        largest = highest(largest, r.trend[f])
    for i in range(lo, hi if setup.has_slopes else lo):
        f, speed = i + a.at, u[i + a.at] + r.trend[i + a.at]
        most = larger(abs(r.second[f]), larger(abs(r.second[f - s]), abs(r.second[f + s])))
        r.trend[f] -= steepness(r, i, a) * (speed - larger(smaller(speed, most), -most))
    tally.largest = largest


@routine
def accept_density(r: Rows, lo: int, hi: int) -> None:
    no_overlap()
    for i in range(lo, hi):
        r.rho[i] = r.new[i]


@routine
def accept_velocity(r: Rows, lo: int, hi: int, a: Axis) -> None:
    no_overlap()
    for f in range(lo + a.at, hi + a.at):
        r.u[f] += r.trend[f]


@routine
def set_fluxes(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis) -> None:
    no_overlap()
    slack = 0.0 if pace.dt else np.inf
    for i in range(lo, hi):
        r.flux[i + a.at] = faces.sloped(setup, r, r.rho, i, a, r.u[i + a.at])
    for i in range(lo, hi if setup.has_ledges else lo):
        r.flux[i + a.at] = faces.over_ledge(setup, r, r.flux[i + a.at], i, a, r.u[i + a.at])
    for i in range(lo, hi if setup.has_crests else lo):
        f = i + a.at
        if 0 < r.crest[f] < WALL:
            over = faces.over_crest(setup, r, r.rho, i, a, r.u[f], 0.0)
            r.flux[f] = min(r.flux[f], over, r.carrier[f] + slack)
    for f in range(lo + a.at, hi + a.at):
        r.flux[f] = r.u[f] * smaller(r.flux[f], FASTEST_GROWTH * r.carrier[f] + slack)


@inlined
def _motion(u: Row, i: int, a: Axis | None, drift: float) -> tuple[float, float, float]:
    """Along one axis: a cell's speed, that over Δx, and its velocity less the drift."""
    if a is None:
        return 0.0, 0.0, 0.0
    speed = larger(abs(u[i + a.at]), abs(u[i + a.at + a.stride]))
    return speed, speed * a.per_width, 0.5 * (u[i + a.at] + u[i + a.at + a.stride]) - drift


@inlined
def _dry_neighbours(rho: Row, i: int, a: Axis | None, dry: float) -> float:
    if a is None:
        return 0.0
    before, after = rho[i - a.stride], rho[i + a.stride]
    return if_positive(before - dry, 0.0, 1.0) + if_positive(after - dry, 0.0, 1.0)


@routine
def measure(
    setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    no_overlap()
    mass = displaced = stirred = excess_x = excess_y = wet = edges_x = edges_y = 0.0
    top_rho = top_speed = top_signal = top_rate = 0
    for i in range(lo, hi):
        rho, x, y = r.rho[i], _motion(r.u, i, a, pace.drift_x), _motion(r.u, i, b, pace.drift_y)
        speed = larger(x[0], y[0])
        mass, displaced = plus(mass, rho), plus(displaced, abs(rho - r.initial[i]))
        stirred = plus(stirred, rho * (abs(x[2]) + abs(y[2])))
        excess_x, excess_y = plus(excess_x, rho * x[2]), plus(excess_y, rho * y[2])
        top_rho, top_speed = highest(top_rho, rho), highest(top_speed, speed)
        top_signal = highest(top_signal, speed + np.sqrt(r.sound2[i]))
        top_rate = highest(top_rate, x[1] + y[1])
    for i in range(lo, hi):
        is_wet = if_positive(r.rho[i] - setup.dry, 1.0, 0.0)
        wet = plus(wet, is_wet)
        edges_x = plus(edges_x, is_wet * _dry_neighbours(r.rho, i, a, setup.dry))
        edges_y = plus(edges_y, is_wet * _dry_neighbours(r.rho, i, b, setup.dry))
    tally.wet, tally.edges_x, tally.edges_y = wet, edges_x, edges_y
    tally.mass, tally.displaced, tally.stirred = mass, displaced, stirred
    tally.excess_x, tally.excess_y = excess_x, excess_y
    tally.top_rho, tally.top_speed = top_rho, top_speed
    tally.top_signal, tally.top_rate = top_signal, top_rate
