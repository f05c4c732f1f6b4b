"""The compiled time loop of the staggered scheme."""

import math
from typing import Any, NamedTuple

from apwb.schemes.simd.clock import tick
from apwb.schemes.simd.compiler import kernel
from apwb.schemes.simd.packs import worst
from apwb.schemes.staggered.control import cell_time, flow_courant, growth
from apwb.schemes.staggered.freeze import freeze
from apwb.schemes.staggered.stages import extend_faces, solve_stages
from apwb.schemes.staggered.update import (
    Signal,
    accept,
    move_mass,
    move_momentum,
    propose_transfers,
)
from apwb.schemes.staggered.viscosity import mark_kinks

MAX_RETRIES = 60


class Progress(NamedTuple):
    """Where a run stands. `wanted` is the step that accuracy asks for, or 0 at the start."""

    t: float
    lost: float
    elapsed: float
    wanted: float
    allowed: float  # a cap on the step after a failure, which eases again
    top_rho: float
    top_speed: float
    u_range: float
    size_in_cells: float  # the furthest that ρ has been from its start, as a Signal
    size_in_faces: float
    retries: int


@kernel
def march(arguments: Any) -> tuple[tuple[Any, ...], int]:
    """Return the progress and the steps taken. Stopping short means that retrying did not help."""
    setup, cells, faces, system, progress, t_stop, max_steps = arguments
    t, lost, elapsed, wanted, allowed, top_rho, top_speed, u_range, in_cells, in_faces, retries = (
        progress
    )
    size = Signal(in_cells, in_faces)
    steps, failures = 0, 0
    extend_faces(faces.u, setup)
    if elapsed == 0:
        freeze(setup, cells, faces, 0.0)
        for f in range(setup.cells + 1):
            faces.rho_carried[f] = faces.rho_upwind[f]
        u_range = mark_kinks(setup, cells, faces, 0.0, u_range)
    while t < t_stop and steps < max_steps and failures < MAX_RETRIES:
        shortest = cell_time(setup, top_rho, top_speed, elapsed)
        wanted = max(wanted, shortest)
        # A jump in the data opens within a cell at first, so the first few steps are gentler.
        gentle = 0.2 * (shortest + elapsed) if elapsed < 4 * shortest else math.inf
        stable = flow_courant(setup) * setup.dx / top_speed
        planned = min(setup.fixed_step or min(wanted, gentle, stable), allowed)
        if not t + planned > t:
            break
        dt, t_next, lost_next = tick(t, lost, planned, t_stop)

        freeze(setup, cells, faces, dt)
        solve_stages(setup, cells, faces, system, dt)
        courant, bend = propose_transfers(setup, faces, dt)
        new_rho = move_mass(setup, cells, faces)
        new_speed = move_momentum(setup, cells, faces, dt)
        courant = worst(courant, 0.5 * new_speed * dt / setup.dx)
        if not (courant <= 1 and 0 <= new_rho < math.inf and new_speed < math.inf):
            # The one Newton step went astray, or the flow outran the frozen upwinding.
            allowed = dt * (max(0.1, 0.7 / courant) if courant > 1 else 0.25)
            failures, retries = failures + 1, retries + 1
            continue

        moved, mass = accept(setup, cells, faces)
        u_range = mark_kinks(setup, cells, faces, dt, u_range)
        size = Signal(max(size.in_cells, moved.in_cells), max(size.in_faces, moved.in_faces))
        t, lost, elapsed, top_rho, top_speed = t_next, lost_next, elapsed + dt, new_rho, new_speed
        if dt >= planned:  # a step cut short to land on a snapshot says little
            wanted = dt * growth(setup, bend, size, mass, top_rho, elapsed, elapsed + t_stop - t)
        steps, failures, allowed = steps + 1, 0, 1.25 * allowed
    freeze(setup, cells, faces, 0.0)  # leaves the present upwind densities, for reporting q
    return (
        t,
        lost,
        elapsed,
        wanted,
        allowed,
        top_rho,
        top_speed,
        u_range,
        size[0],
        size[1],
        retries,
    ), steps
