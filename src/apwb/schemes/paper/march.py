"""The compiled time loop of the paper's schemes, which differ only in their face flux."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from apwb.physics.ghosts import Ghosts, fill_ghosts
from apwb.physics.grid import Array
from apwb.schemes.paper.faces import Flux, Site, State, Weights
from apwb.schemes.paper.gas import Gas, sound_speed, updated_sound_speed
from apwb.schemes.simd.clock import tick
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    first_lanes,
    load,
    magnitude,
    shift_in,
    spread,
    store,
    worst,
    worst_lane,
)
from apwb.schemes.step_rule import StepRule, step_size

inlined(fill_ghosts)
inlined(step_size)

# Sound speeds follow ρ by a series, and are recomputed this often so that no error builds up.
REFRESH_STEPS = 16


class Mesh(NamedTuple):
    """The state with its ghosts, and the faces' `Site`. The arrays are `padded`."""

    rho: Array
    u: Array
    sound: Array
    half_lift: Array
    least_speed: Array
    exponent: float | None
    ghosts: Ghosts
    held_rho: float  # the largest in a fixed ghost, which the safe step rule must see too
    held_speed: float


class Progress(NamedTuple):
    """Where a run stands. `lost` is the rounding error in `t`, carried as in Kahan's sum."""

    t: float
    lost: float
    steps: int
    top_rho: float
    top_speed: float
    cut: bool


@inlined
def _states(mesh: Mesh, i: int, gas: Gas | None) -> State:
    rho, u = load(mesh.rho, i), load(mesh.u, i)
    if gas is None:
        return State(rho, u, rho, spread(1.0))
    sound = load(mesh.sound, i)
    return State(rho, u, rho * (sound * sound * gas.inverse_gamma), sound)


@inlined
def _sites(mesh: Mesh, i: int) -> Site:
    return Site(load(mesh.half_lift, i), load(mesh.least_speed, i), mesh.exponent)


@inlined
def _prepare(mesh: Mesh, steps: int, top_rho: float, gas: Gas | None) -> float:
    """Bring the ghosts and the sound speeds up to date, and return the largest P′."""
    fill_ghosts(mesh.rho, mesh.ghosts, False)
    fill_ghosts(mesh.u, mesh.ghosts, True)
    if gas is None:
        return 1.0
    if steps % REFRESH_STEPS == 0:
        mesh.sound[0] = sound_speed(mesh.rho[0], gas)
        for i in range(1, len(mesh.rho), LANES):
            store(mesh.sound, i, sound_speed(load(mesh.rho, i), gas))
    fill_ghosts(mesh.sound, mesh.ghosts, False)
    return sound_speed(top_rho, gas) ** 2


@inlined
def _store(
    mesh: Mesh, i: int, old: State, rho: Pack, q: Pack, gas: Gas | None
) -> tuple[Pack, Pack]:
    """Write a pack of cells. Return its ρ and |u|, with 0 in the lanes that are not cells."""
    volume = 1.0 / rho
    u, sound = q * volume, old.sound
    if gas is not None:
        sound = updated_sound_speed(sound, rho, (rho - old.rho) * volume, gas)
    seen_rho, seen_u = rho, u
    inside = len(mesh.rho) - 1 - i
    if inside < LANES:  # the last pack overhangs the ghost and the padding
        seen_rho, seen_u = first_lanes(inside, rho, 0.0), first_lanes(inside, u, 0.0)
        rho, u = first_lanes(inside, rho, old.rho), first_lanes(inside, u, old.u)
        sound = first_lanes(inside, sound, old.sound)
    store(mesh.rho, i, rho)
    store(mesh.u, i, u)
    if gas is not None:
        store(mesh.sound, i, sound)
    return seen_rho, magnitude(seen_u)


def build_march(face: Callable[..., Flux], asymptotic_preserving: bool) -> Callable[..., Any]:
    """The time loop around `face(left, right, site, weights, gas)`."""

    @inlined
    def sweep(mesh: Mesh, rule: StepRule, dt: float, gas: Any) -> tuple[Pack, Pack, bool]:
        """One step, in place and in one pass: a pack's right faces, then its cells."""
        cells = len(mesh.rho) - 2
        c1 = rule.tau / (rule.tau + dt) if asymptotic_preserving else 1.0
        keep = c1 if asymptotic_preserving else 1 - dt / rule.tau  # 1 − Δt c₁/τ
        rate = 0.5 * dt * c1 / rule.dx
        weights = Weights(rule.k / rule.tau, 2 * dt / rule.dx)

        left, right = _states(mesh, 1 - LANES, gas), _states(mesh, 2 - LANES, gas)
        before = face(left, right, _sites(mesh, 1 - LANES), weights, gas)
        top_rho, top_speed, cut = spread(0.0), spread(0.0), before.cut
        for i in range(1, cells + 1, LANES):
            cell = _states(mesh, i, gas)
            flux = face(cell, _states(mesh, i + 1, gas), _sites(mesh, i), weights, gas)
            mass_in = shift_in(before.mass, flux.mass)
            momentum_in = shift_in(before.momentum_into_right, flux.momentum_into_right)
            rho = cell.rho + rate * (mass_in - flux.mass)
            q = keep * (cell.rho * cell.u) + rate * (momentum_in - flux.momentum_out_of_left)
            rho, speed = _store(mesh, i, cell, rho, q, gas)
            top_rho, top_speed = worst(top_rho, rho), worst(top_speed, speed)
            before, cut = flux, cut | flux.cut
        return top_rho, top_speed, cut

    @inlined
    def march(
        mesh: Mesh, rule: StepRule, gas: Any, start: Progress, t_stop: float, last_step: int
    ) -> tuple[Any, ...]:
        """Return the Progress at `t_stop` or `last_step`, or at a breakdown short of both."""
        t, lost, steps, top_rho, top_speed, cut = start
        while t < t_stop and steps < last_step:
            slope = _prepare(mesh, steps, max(top_rho, mesh.held_rho), gas)
            dt = step_size(rule, slope, max(top_speed, mesh.held_speed))
            if not t + dt > t:
                break
            dt, t, lost = tick(t, lost, dt, t_stop)
            rhos, speeds, cut_now = sweep(mesh, rule, dt, gas)
            top_rho, top_speed = worst_lane(rhos), worst_lane(speeds)
            steps, cut = steps + 1, cut | cut_now
            if not (0 < top_rho < math.inf and top_speed < math.inf):
                break
        return t, lost, steps, top_rho, top_speed, cut

    return march
