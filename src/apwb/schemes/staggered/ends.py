"""The conditions on the open sides, face by face, for the twin and the kernel alike.

docs/staggered.md states each one. A step treats the end faces like any other, and these functions
then overwrite what it found. `rows` has the step's arrays, flat. `given` has the forcing's columns
at the step's START, its MEAN over the step, and at its STOP.
"""

from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered import medium
from apwb.schemes.staggered.doubts import RISEN
from apwb.schemes.staggered.friction import drag_line, foreseen
from apwb.schemes.staggered.medium import sonic_density, sound_at, thermodynamics
from apwb.schemes.staggered.operators import minmod
from apwb.schemes.staggered.records import DIAGONAL, STRETCH, End, Pace, Setup
from apwb.schemes.staggered.tuning import FASTEST_GROWTH, LEAST_THETA, NEGLIGIBLE, STEEPEST_RISE

#: The kinds of an open end. A wall is a closed face, and a periodic axis has no ends.
EXTRAPOLATE, OUTFLOW, FIXED, WAVE, GIVEN_DENSITY, GIVEN_FLUX = range(6)
START, MEAN, STOP = range(3)
MET = 1 - NEGLIGIBLE


@inlined
def _outward_rise(end: End, values: Array, index: int) -> float:
    """The change over one cell outwards, as the three values inside foretell it."""
    if not end.smooth:
        return 0.0
    middle = values[index + end.stride]
    return minmod(values[index] - middle, middle - values[index + 2 * end.stride])


@inlined
def _at_face(end: End, rows: Any, rho: float) -> float:
    """The end cell's density `rho`, carried to the face along its present slope."""
    return max(rho + 0.5 * (rows.rho[end.cell - end.stride] - rows.rho[end.cell]), 0.0)


@routine
def _carry(setup: Setup, flux: float, inner: float, density: float) -> tuple[float, float]:
    """The density that carries a given flux, and as much of that flux as can flow."""
    if flux <= 0:
        return inner, max(flux, -inner * sound_at(setup, inner)) if inner > setup.dry else 0.0
    sonic = sonic_density(setup, flux)
    if setup.dry < density < sonic and not medium.holds_a_shock(setup, inner, density, flux):
        return density, flux
    return max(inner, sonic), flux


@routine
def _outside(setup: Setup, end: End, density: float, v: float) -> tuple[float, float, float]:
    """The density that opposes a velocity `v`, its impedance, and the fastest inflow."""
    if end.kind == GIVEN_DENSITY:
        return density, 0.0, sound_at(setup, density)
    rho, held = end.held_rho, end.held_velocity
    if end.kind == WAVE:
        rho, held = density, held + medium.gain_in_fan(setup, rho, density)
    outer, impedance = medium.behind_wave(setup, rho, v - held, end.kind == WAVE)
    return outer, impedance, max(medium.sonic_speed(setup, rho, held), held, 0.0)


@inlined
def _inflowing(
    setup: Setup, end: End, rows: Any, outer: float, rho: float, fastest: float
) -> float:
    """The density that comes in from a state outside."""
    v = end.inward * rows.u[end.face]
    if outer <= setup.dry:
        return 0.0
    if end.kind != FIXED or (v >= MET * fastest and fastest > end.held_velocity):
        return outer  # which lies on the face itself
    rise = minmod(rho - outer, rows.rho[end.cell + end.stride] - rows.rho[end.cell])
    carrier = outer + 0.5 * min(rise, outer)
    if v > 0 and end.held_velocity > sound_at(setup, end.held_rho):
        return min(carrier, end.held_rho * end.held_velocity / v)  # a shock inside adds no mass
    return carrier


@routine
def extend(ends: Any, rows: Any) -> None:
    """Give ρ and u their values just outside, from which the slopes are taken."""
    for end in ends:
        rho, u, cell = rows.rho, rows.u, end.cell
        level = end.kind <= OUTFLOW and end.inward * u[end.face] >= 0
        steepest = 0.0 if level else STEEPEST_RISE * rho[cell]
        rise = max(min(_outward_rise(end, rho, cell), steepest), -steepest)
        rho[cell - end.stride] = rho[cell] + rise
        u[end.face - end.stride] = u[end.face] + _outward_rise(end, u, end.face)
        if end.kind <= OUTFLOW and end.tangent:
            for face in (end.tangent, end.next_tangent):
                u[face - end.stride] = u[face]


@routine
def set_fluxes(setup: Setup, ends: Any, given: Array, rows: Any) -> None:
    """The present mass flux through each end."""
    for end in ends:
        v, rho = end.inward * rows.u[end.face], rows.rho[end.cell]
        carrier, density = _at_face(end, rows, rho), given[STOP, end.density_column]
        if end.kind == GIVEN_FLUX:
            carrier = _carry(setup, end.inward * given[STOP, end.flux_column], carrier, density)[0]
        elif v > 0 and end.kind > OUTFLOW:
            outer, _, fastest = _outside(setup, end, density, v)
            carrier = _inflowing(setup, end, rows, outer, rho, fastest)
        rows.flux[end.face] = carrier * rows.u[end.face]


@inlined
def _set_stages(end: End, rows: Any, first: float, second: float, keep: float) -> None:
    rows.first[end.face], rows.second[end.face] = end.inward * first, end.inward * second
    rows.keep[end.face], rows.conductance[end.face] = keep, 0.0


@inlined
def _pin_flux(setup: Setup, end: End, given: Array, rows: Any) -> None:
    """Set the velocities that pass the given flux."""
    half, fluxes, densities = rows.half[end.cell], end.flux_column, end.density_column
    inner = _at_face(end, rows, half)
    carrier, flux = _carry(setup, end.inward * given[MEAN, fluxes], inner, given[MEAN, densities])
    later = max(inner + half - rows.rho[end.cell], inner / FASTEST_GROWTH)
    last, last_flux = _carry(setup, end.inward * given[STOP, fluxes], later, given[STOP, densities])
    end.fastest, rows.carrier[end.face] = last_flux / max(last, setup.dry), carrier
    # The stages' weighted mean is the mean flux, so that exactly the given mass passes.
    second = last_flux / max(carrier, last / FASTEST_GROWTH, setup.dry)
    first = (flux / max(carrier, setup.dry) - DIAGONAL * second) / (1 - DIAGONAL)
    _set_stages(end, rows, first, second, 0.0)


@routine
def _accelerate(setup: Setup, end: End, rows: Any, pace: Pace, rho: float, forces: tuple) -> float:
    """Set the stages of a face that obeys a momentum equation. Return its acceleration.

    `forces` has θ, the acceleration without friction, its change over half the step, and the rate
    at which it falls with the velocity.
    """
    theta, push, ramp, stiffness = forces
    v, slope = end.inward * rows.u[end.face], theta * rows.friction[end.face]
    drag = slope * v
    if setup.quadratic:
        across = 0.0
        if end.tangent:
            across = 0.5 * (rows.u[end.tangent] + rows.u[end.next_tangent])
            change = 0.5 * (rows.trend[end.tangent] + rows.trend[end.next_tangent])
            across += foreseen(across, change, 0.5 * pace.trend)
        slope *= max(rho, setup.dry) ** setup.density_power
        drag, slope = drag_line(slope, v, across, push, pace.dt)
    stage = DIAGONAL * pace.dt
    keep = 1 / (1 + stage * (slope + stiffness))
    first = v + keep * stage * (push - drag + (2 * DIAGONAL - 1) * ramp)
    _set_stages(end, rows, first, v + keep * stage * (push - drag + ramp), keep)
    return push - drag


@inlined
def _let_out(setup: Setup, end: End, rows: Any, heading: float) -> None:
    """Open or close a face at which the outside has no say. Only `extrapolate` lets gas in."""
    rho, both_ways = rows.half[end.cell], end.kind == EXTRAPOLATE
    rows.carrier[end.face], end.fastest = _at_face(end, rows, rho), np.inf if both_ways else 0.0
    if rho <= setup.dry or (heading > 0 and not both_ways):
        rows.carrier[end.face] = 0.0
        _set_stages(end, rows, 0.0, 0.0, 0.0)


@routine
def _sweep_out(setup: Setup, end: End, rows: Any, pace: Pace, gravity: float) -> None:
    """The flow leaves faster than sound, so all that happens at the face comes from inside."""
    v, inside = end.inward * rows.u[end.face], end.inward * rows.u[end.face + end.stride]
    rho = max(rows.half[end.cell], setup.dry)
    inner, sound2 = _at_face(end, rows, rho), thermodynamics(setup, rho)[1]
    fall = 0.5 * (v * v - inside * inside) + 2 * sound2 * (inner - rho) / rho
    push = gravity + fall / end.width
    _accelerate(setup, end, rows, pace, inner, (1.0, push, 0.0, 0.0))
    _let_out(setup, end, rows, v + 0.5 * pace.dt * push)


@routine
def _radiate(setup: Setup, end: End, rows: Any, pace: Pace, gravity: float) -> None:
    """The incoming invariant has no slope, so v changes by c/ρ times what flows across the cell.

    As far as that is what changes ρ there, v follows the stages' μ, so that any step is stable.
    """
    face, cell, stage = end.face, end.cell, DIAGONAL * pace.dt
    v, rho = end.inward * rows.u[face], max(rows.half[cell], setup.dry)
    sound, densest = sound_at(setup, rho), max(rho, rows.half[cell + end.stride])
    normal = end.inward * (rows.flux[face + end.stride] - rows.flux[face]) / end.width
    sideways = (rows.flux[end.next_tangent] - rows.flux[end.tangent]) * end.width / setup.volume
    flow = abs(rows.flux[face]) + abs(rows.flux[end.tangent]) + NEGLIGIBLE * rho * sound
    weight = 1 - abs(sideways) / (abs(normal) + abs(sideways) + NEGLIGIBLE * flow / end.width)
    rest = min(sound, end.width / pace.dt) * ((1 - weight) * normal - weight * sideways) / densest
    follows = weight * sound / densest  # the change of v for a change of ρ
    push = gravity + rest + follows * rows.gain[cell] / pace.dt
    _accelerate(setup, end, rows, pace, _at_face(end, rows, rho), (1.0, push, 0.0, 0.0))

    # The second stage needs the first one's friction, which takes its ρ from the predictor.
    keep, early = rows.keep[face], follows * (rows.half[cell] - rows.rho[cell])
    free = end.inward * rows.first[face] - v
    history = free + (1 - keep) * 2 * DIAGONAL * early
    first = v + free - keep * early
    _set_stages(end, rows, first, first + keep * STRETCH * history, 0.0)
    carrier = _at_face(end, rows, rho)
    rows.conductance[face] = stage / end.width * carrier * keep * follows * rho / sound**2
    _let_out(setup, end, rows, v + 0.5 * pace.dt * push - early)


@routine
def _oppose(setup: Setup, end: End, given: Array, rows: Any, pace: Pace, gravity: float) -> None:
    """The face obeys the momentum equation, between the end cell and the state outside."""
    face, column, rho = end.face, end.density_column, rows.half[end.cell]
    v, inside = end.inward * rows.u[face], end.inward * rows.u[face + end.stride]
    inner, reach = _at_face(end, rows, rho), end.distance * end.width
    outer, impedance, _ = _outside(setup, end, given[MEAN, column], v)
    later, _, end.fastest = _outside(setup, end, given[STOP, column], v)
    sonic = sonic_density(setup, inner * min(v, 0.0))
    if inner < sonic and not medium.holds_a_shock(setup, outer, inner, inner * v):
        _sweep_out(setup, end, rows, pace, gravity)
        return
    if outer < sonic:  # choked: a lower density draws no more
        outer, later, impedance = sonic, sonic, 0.0

    enthalpy_out, sound_out = thermodynamics(setup, outer)
    enthalpy, sound2 = thermodynamics(setup, rho)
    left, right = max(outer, setup.dry), max(rho, setup.dry)
    rise = enthalpy - enthalpy_out
    pressure_rise = medium.pressure(setup, right, sound2) - medium.pressure(setup, left, sound_out)
    theta = medium.theta_between(setup, left, right, pressure_rise, rise)
    slope = v - end.inward * rows.u[face - end.stride]
    gain = v * slope  # v dv/dx, over one cell
    if v < 0:  # upwind and weighted by mass, as a shock may stand in the end cell
        beyond = end.distance - 0.5
        brought = inside - 0.5 * minmod(slope, inside - v)
        gain = (inside + v) * right / (left + right) * (brought - v)
        squeeze = min(rows.stress[face + min(end.stride, 0)], 0.0) * 2 / (left + right)
        gain = (gain + beyond * v * slope - squeeze) / end.distance
    push = theta * (gravity * end.climb * end.width - rise) / reach - gain / end.width
    if end.kind == GIVEN_DENSITY and v > end.side_speed:  # or a jet would feed on its own speed
        push -= theta * 0.5 * (v * v - end.side_speed**2) / reach
        impedance = v - end.side_speed
    ramp = theta * (thermodynamics(setup, later)[0] - enthalpy_out) / reach
    before = _outside(setup, end, given[START, column], v)[2]
    heading = v + 0.5 * pace.dt * push
    carrier = _inflowing(setup, end, rows, outer, rho, before) if heading > 0 else inner
    forces = max(theta, LEAST_THETA), push, ramp, theta * impedance / reach
    push = _accelerate(setup, end, rows, pace, max(0.5 * (outer + rho), carrier), forces)
    mobility = DIAGONAL * pace.dt * theta * rows.keep[face] / reach
    rows.conductance[face] = DIAGONAL * pace.dt / end.width * carrier * mobility
    rows.carrier[face] = carrier if carrier > setup.dry else 0.0
    end.supplies = outer > setup.dry and given[MEAN, column] + end.held_rho > 0
    if carrier <= setup.dry:
        _set_stages(end, rows, 0.0, 0.0, 0.0)
    elif v >= MET * before and (push >= 0 or (inside * inside > sound2 and inside > 0)):
        _set_stages(end, rows, before + DIAGONAL * (end.fastest - before), end.fastest, 0.0)


@routine
def average_inflow(setup: Setup, ends: Any, rows: Any) -> None:
    """Set each face's `side_speed`. It needs all the faces of a side at once."""
    for side in range(4):
        flux = mass = 0.0
        for end in ends:
            if end.side == side:
                rho = max(rows.rho[end.cell], setup.dry)
                flux, mass = flux + rho * end.inward * rows.u[end.face], mass + rho
        for end in ends:
            if end.side == side:
                end.side_speed = max(flux / mass, 0.0) / MET  # so that round-off pays nothing


@routine
def close(setup: Setup, ends: Any, given: Array, rows: Any, pace: Pace) -> None:
    """Set each end's coefficients in the stages, and whether the outside has gas to give."""
    for end in ends:
        ghost = end.cell - end.stride
        rise = end.inward * rows.dphi[end.face] - (rows.potential[end.cell] - rows.potential[ghost])
        end.supplies = end.kind != OUTFLOW
        if end.kind == GIVEN_FLUX:
            _pin_flux(setup, end, given, rows)
        elif end.kind > OUTFLOW:
            _oppose(setup, end, given, rows, pace, rise / end.width)
        elif -end.inward * rows.u[end.face + end.stride] > sound_at(setup, rows.half[end.cell]):
            _sweep_out(setup, end, rows, pace, rise / end.width)
        else:
            _radiate(setup, end, rows, pace, rise / end.width)


@routine
def settle(ends: Any, rows: Any) -> None:
    """Turn each end's second stage into its new velocity."""
    for end in ends:
        staged = end.inward * rows.second[end.face]
        speed = end.fastest if end.kind == GIVEN_FLUX else min(staged, end.fastest)
        rows.second[end.face] = end.inward * speed
        rows.limiter[end.cell - end.stride] = end.supplies
        if end.tangent:  # outside, the flow along the side does not change in a step
            for face in (end.tangent, end.next_tangent):
                rows.second[face - end.stride] = rows.u[face - end.stride]


@routine
def keep_account(setup: Setup, ends: Any, given: Array, rows: Any, t: float, dt: float) -> None:
    """Count the mass that a step let in, and note what was asked for in vain."""
    for end in ends:
        flux = end.inward * rows.moved[end.face]
        mass = flux * dt * medium.face_area(setup, end.side // 2)
        end.received += mass
        if end.kind == EXTRAPOLATE and end.inward * rows.dphi[end.face] > 0:
            end.fed += max(mass, 0.0) * (rows.half[end.cell] > RISEN * end.held_rho)
        if end.kind == GIVEN_FLUX:
            asked = end.inward * given[MEAN, end.flux_column]
            if asked < 0 and flux > MET * asked:
                end.flux_short_at = min(end.flux_short_at, t)
            if given[MEAN, end.density_column] * MET > sonic_density(setup, max(asked, 0.0)):
                end.density_unused_at = min(end.density_unused_at, t)


@routine
def keep_trend(ends: Any, rows: Any) -> None:
    """An end's new velocity is its second stage's, with no correction."""
    for end in ends:
        rows.trend[end.face] = rows.second[end.face] - rows.u[end.face]
