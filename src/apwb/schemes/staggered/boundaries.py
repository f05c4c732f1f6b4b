"""The ends of the domain. docs/staggered.md states the condition that each one imposes.

An end face either obeys the momentum equation against a ghost, or has its velocity pinned.
Velocities and fluxes here count inwards.
"""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered.gas import (
    behind_wave,
    momentum_flux,
    sonic_density,
    sound_at,
    state_at,
)
from apwb.schemes.staggered.layout import (
    DIAGONAL,
    EXTRAPOLATE,
    FIXED,
    GIVEN_FLUX,
    PERIODIC,
    WALL,
    Cells,
    End,
    Faces,
    Setup,
    ends,
)
from apwb.schemes.staggered.slopes import minmod


@inlined
def _sound_inside(setup: Setup, end: End, cells: Cells) -> float:
    return math.sqrt(setup.k / setup.tau * cells.pressure_slope[end.cell])


@inlined
def _is_supersonic(setup: Setup, end: End, cells: Cells, faces: Faces, way: int) -> bool:
    """Whether the gas just inside outruns sound, inwards for `way` = 1 or outwards for −1."""
    return way * end.inward * faces.u[end.face + end.inward] > _sound_inside(setup, end, cells)


@inlined
def _extrapolated(end: End, cells: Cells, rho: float, distance: float) -> float:
    """The density `distance` cells outwards from the end cell's centre, where it is `rho`."""
    return max(rho - distance * end.inward * cells.rho_rise[end.cell], 0.0)


@inlined
def _holds_a_shock(outer: float, inner: float, flux: float, setup: Setup) -> bool:
    """Whether subsonic gas of density `outer` pushes a shock into a supersonic stream `inner`."""
    subsonic = outer > sonic_density(flux, setup)
    return subsonic and momentum_flux(outer, flux, setup) > momentum_flux(inner, flux, setup)


@routine
def _outer_density(setup: Setup, end: End, cells: Cells, faces: Faces) -> float:
    """The density that a FIXED or GIVEN_DENSITY end opposes to the flow."""
    speed, outer, distance = end.inward * faces.u[end.face], end.rho_mean, 0.5
    if end.kind == FIXED:
        outer, end.impedance = behind_wave(end.held_rho, speed - end.held_velocity, setup)
        distance = 1.0
    else:
        rise = state_at(end.rho_end, setup)[0] - state_at(outer, setup)[0]
        faces.ramp[end.face] -= end.inward * setup.k * rise * faces.per_width[end.face]
    if speed >= 0:
        return outer
    rho = cells.rho_half[end.cell]
    inner = _extrapolated(end, cells, rho, 0.5)
    sonic = sonic_density(inner * speed, setup)
    if inner < sonic and not _holds_a_shock(outer, inner, inner * speed, setup):
        outer = _extrapolated(end, cells, rho, distance)  # supersonic: the outside has no say
    elif outer < sonic:
        outer = sonic  # choked: a lower density draws no more
    else:
        return outer
    end.impedance = faces.ramp[end.face] = 0.0
    return outer


@routine
def _carry(setup: Setup, end: End, flux: float, inner: float, given: float) -> tuple[float, float]:
    """The density that carries a given flux, and as much of that flux as can flow."""
    if flux <= 0:
        return inner, max(flux, -inner * sound_at(inner, setup)) if inner > setup.dry else 0.0
    sonic = sonic_density(flux, setup)
    if setup.dry < given < sonic and not _holds_a_shock(inner, given, flux, setup):
        return given, flux
    return max(inner, sonic), flux


@routine
def _pin_flux(setup: Setup, end: End, cells: Cells) -> float:
    """Set the velocities that pass the given flux, and return the density that they carry."""
    half = cells.rho_half[end.cell]
    inner = _extrapolated(end, cells, half, 0.5)
    carrier, flux = _carry(setup, end, end.flux_mean, inner, end.rho_mean)
    later = max(inner + half - cells.rho[end.cell], 0.5 * inner)
    last_carrier, last_flux = _carry(setup, end, end.flux_end, later, end.rho_end)
    end.fastest = last_flux / max(last_carrier, setup.dry)
    # The stages' weighted mean is the mean flux, so that exactly the given mass passes.
    end.second = last_flux / max(carrier, 0.5 * last_carrier, setup.dry)
    end.first = (flux / max(carrier, setup.dry) - DIAGONAL * end.second) / (1 - DIAGONAL)
    return carrier


@routine
def fill_ghosts(setup: Setup, cells: Cells, faces: Faces) -> None:
    """Give the ghosts their state at the half step. `predict` left copies of the cells there."""
    for end in ends(setup):
        if end.kind == PERIODIC:
            continue
        ghost, f = end.ghost, end.face
        cells.u_upwind[ghost] = faces.u[f]
        if not setup.interacts:
            faces.ramp[f] = 0.0
        if end.kind == EXTRAPOLATE and _is_supersonic(setup, end, cells, faces, -1):
            outer = _extrapolated(end, cells, cells.rho_half[end.cell], 1.0)
        elif end.kind < FIXED:
            continue
        elif end.kind == GIVEN_FLUX:
            outer = _pin_flux(setup, end, cells)
        else:
            outer = _outer_density(setup, end, cells, faces)
        cells.rho_half[ghost] = outer
        cells.enthalpy[ghost], cells.pressure_slope[ghost] = state_at(outer, setup)
        if end.kind <= FIXED:  # whose ghost is a whole cell away
            inner, deeper = cells.rho_half[end.cell], cells.rho_half[end.cell + end.inward]
            rise = max(min(minmod(inner - outer, deeper - inner), outer), -outer)
            cells.rho_rise[ghost] = end.inward * rise
            cells.u_upwind[ghost] -= 0.5 * end.inward * faces.u_rise[f]


@routine
def _let_waves_out(setup: Setup, end: End, cells: Cells, faces: Faces, dt: float) -> None:
    """The incoming invariant u + ∫c dρ/ρ has no slope, so only the forces change it."""
    f, rho = end.face, cells.rho_half[end.cell]
    faces.known[f] = faces.u[f] - faces.mobility[f] * faces.force[f]
    # So u_t + c ρ_t/ρ is the force, with ρ_t from the end cell's two fluxes.
    here, there = faces.rho_upwind[f], faces.rho_upwind[f + end.inward]
    weight = (
        DIAGONAL * dt / setup.dx * _sound_inside(setup, end, cells) / max(rho, there, setup.dry)
    )
    end.own, end.neighbour = weight * here, weight * there


@routine
def _limit_inflow(setup: Setup, end: End, cells: Cells, faces: Faces) -> None:
    """Gas from outside reaches the speed of sound at most, unless it comes supersonic."""
    f, speed = end.face, end.inward * faces.u[end.face]
    if end.kind == FIXED:
        sound, held = sound_at(end.held_rho, setup), end.held_velocity
        sonic = (2 * sound + (setup.gamma - 1) * held) / (setup.gamma + 1)
        before = end.first = end.fastest = max(sonic, held, 0.0)
        if held > sound and 0 < speed < held:  # a shock that moves inwards adds no mass
            faces.rho_upwind[f] = min(faces.rho_upwind[f], end.held_rho * held / speed)
    else:
        before, end.fastest = sound_at(end.rho_start, setup), sound_at(end.rho_end, setup)
        end.first = before + DIAGONAL * (end.fastest - before)
    end.second = end.fastest

    friction = faces.resistance[f] * faces.u[f] + faces.offset[f]
    push = end.inward * (faces.known[f] - faces.u[f] - faces.mobility[f] * friction)
    swept_away = _is_supersonic(setup, end, cells, faces, 1)
    end.pinned = speed >= (1 - 1e-9) * before and (push >= 0 or swept_away)
    if end.pinned and end.fastest > end.held_velocity:  # the sonic state lies on the face itself
        faces.rho_upwind[f] = cells.rho_half[end.ghost]
    end.own = faces.mobility[f] * end.impedance / setup.dx
    faces.known[f] += end.own * faces.u[f]


@routine
def close_ends(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Turn the end faces' equations, frozen like any other, into the boundary conditions."""
    for end in ends(setup):
        if end.kind == PERIODIC:
            continue
        f, feels_inside = end.face, False
        if end.kind == WALL:
            faces.rho_upwind[f] = 0.0
        elif end.kind == GIVEN_FLUX:
            faces.rho_upwind[f] = cells.rho_half[end.ghost]
        elif end.kind != EXTRAPOLATE:
            _limit_inflow(setup, end, cells, faces)
            feels_inside = not end.pinned
        elif _is_supersonic(setup, end, cells, faces, -1):
            end.own, end.neighbour, feels_inside = 0.0, 0.0, True
        else:
            _let_waves_out(setup, end, cells, faces, dt)
        faces.drag_left[f] = faces.drag_right[f] = 0.0  # a stress here would offset the pressure
        if end.inward > 0 or not feels_inside:
            faces.inflow_left[f] = faces.push_left[f] = 0.0
        if end.inward < 0 or not feels_inside:
            faces.inflow_right[f] = faces.push_right[f] = 0.0
        if not feels_inside:
            faces.advection[f] = dt / setup.dx * faces.u[f] * faces.u_rise[f]
