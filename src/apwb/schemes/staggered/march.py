"""The compiled time loop of the staggered scheme."""

import math
from typing import Any, NamedTuple

from apwb.schemes.kernel.clock import tick
from apwb.schemes.kernel.compiler import kernel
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

MAX_RETRIES = 60


class Progress(NamedTuple):
    """Where a run stands. `wanted` is the step that accuracy asks for, or 0 at the start."""

    t: float
    lost: float
    elapsed: float
    wanted: float
    top_rho: float
    top_speed: float
    size: Signal  # the furthest that ρ has been from its start
    retries: int


@kernel
def march(arguments: Any) -> tuple[Progress, int]:
    """Return the progress and the steps taken. Stopping short means that retrying did not help."""
    setup, cells, faces, system, progress, t_stop, max_steps = arguments
    t, lost, elapsed, wanted, top_rho, top_speed, size, retries = progress
    steps, failures, allowed = 0, 0, math.inf
    extend_faces(faces.u, setup)
    while t < t_stop and steps < max_steps and failures < MAX_RETRIES:
        wanted = max(wanted, cell_time(setup, top_rho, elapsed))
        planned = setup.fixed_step or min(wanted, flow_courant(setup) * setup.dx / top_speed)
        planned = min(planned, allowed)
        if not t + planned > t:
            break
        dt, t_next, lost_next = tick(t, lost, planned, t_stop)

        freeze(setup, cells, faces, dt)
        solve_stages(setup, cells, faces, system, dt)
        courant, bend = propose_transfers(setup, faces, dt)
        new_rho = move_mass(setup, cells, faces)
        new_speed = move_momentum(setup, cells, faces, dt)
        if not (courant <= 1 and 0 <= new_rho < math.inf and new_speed < math.inf):
            # The one Newton step went astray, or the flow outran the frozen upwinding.
            allowed = dt * (max(0.1, 0.8 / courant) if courant > 1 else 0.25)
            failures, retries = failures + 1, retries + 1
            continue

        moved, mass = accept(setup, cells, faces)
        size = Signal(max(size.in_cells, moved.in_cells), max(size.in_faces, moved.in_faces))
        t, lost, elapsed, top_rho, top_speed = t_next, lost_next, elapsed + dt, new_rho, new_speed
        if dt >= planned:  # a step cut short to land on a snapshot says little
            wanted = dt * growth(setup, bend, size, mass, top_rho, elapsed, elapsed + t_stop - t)
        steps, failures, allowed = steps + 1, 0, math.inf
    freeze(setup, cells, faces, 0.0)  # leaves the present upwind densities, for reporting q
    return Progress(t, lost, elapsed, wanted, top_rho, top_speed, size, retries), steps
