"""The compiled time loop of the staggered scheme."""

import math
from typing import Any

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import kernel, routine
from apwb.schemes.simd.packs import LANES, load, store, worst
from apwb.schemes.staggered.attraction import add_interaction, weigh_interaction
from apwb.schemes.staggered.control import (
    learn_from_step,
    plan_step,
    retry_shorter,
)
from apwb.schemes.staggered.forcing import Table, keep_account, read_forcing
from apwb.schemes.staggered.freeze import freeze
from apwb.schemes.staggered.friction import linearise_friction, refine_friction
from apwb.schemes.staggered.layout import Cells, Faces, Progress, Setup, System, extend_faces
from apwb.schemes.staggered.predict import predict
from apwb.schemes.staggered.stages import solve_stages
from apwb.schemes.staggered.storage import unpack
from apwb.schemes.staggered.tuning import MAX_FRICTION_PASSES, MAX_RETRIES
from apwb.schemes.staggered.update import accept, move_mass, move_momentum, propose_transfers

#: Why `march` returned. After NEEDS_POTENTIAL, fill `potential` from `rho_half` and call again.
DONE, NEEDS_POTENTIAL, STUCK = range(3)


@routine
def _solve(setup: Setup, run: Progress, cells: Cells, faces: Faces, system: System) -> bool:
    """Fill the stage velocities, and return whether nonlinear friction converged."""
    if setup.interacts:
        add_interaction(setup, run, cells, faces)
    if not freeze(setup, cells, faces, run.dt, run) and run.steps > 0:
        run.gentle = 0.0
    if setup.quadratic:
        linearise_friction(setup, cells, faces, run.dt)
    for _ in range(MAX_FRICTION_PASSES):
        solve_stages(setup, cells, faces, system, run.dt)
        if not setup.quadratic or refine_friction(setup, faces, run.dt):
            return True
    return False


@routine
def _try_step(
    setup: Setup, run: Progress, cells: Cells, faces: Faces, system: System, t_stop: float
) -> None:
    dt = run.dt
    converged = _solve(setup, run, cells, faces, system)
    courant, bend = propose_transfers(setup, faces, dt)
    top_rho = move_mass(setup, cells, faces, dt)
    speeds = move_momentum(setup, cells, faces, dt)
    courant = worst(courant, 0.5 * speeds.flow * dt / setup.dx)
    if not (converged and courant <= 1 and 0 <= top_rho < math.inf and speeds.flow < math.inf):
        retry_shorter(run)
        return

    moved, mass = accept(setup, cells, faces)
    run.t, run.lost, run.last_dt = run.t_next, run.lost_next, dt
    run.steps, run.elapsed, run.age = run.steps + 1, run.elapsed + dt, run.age + dt
    run.top_rho, run.top_speed, run.top_signal = top_rho, speeds.flow, speeds.signal
    run.size_in_cells = max(run.size_in_cells, moved.in_cells)
    run.size_in_faces = max(run.size_in_faces, moved.in_faces)
    run.u_range = speeds.spread
    keep_account(setup, run, cells, faces)
    if setup.interacts:
        weigh_interaction(setup, run, cells, faces)
    learn_from_step(setup, run, bend, mass, t_stop)


@routine
def _find_fluxes(
    setup: Setup, run: Progress, cells: Cells, faces: Faces, at_ends: Table, source: Table
) -> None:
    """Leave the present upwind densities in `rho_upwind`."""
    read_forcing(setup, cells, at_ends, source, run.t, run.t)
    predict(setup, cells, faces, 0.0)
    freeze(setup, cells, faces, 0.0, run)


@kernel
def march(records: Any, block: Array, tables: Any, t_stop: float, last_step: float) -> int:
    """Step until `t_stop` or until the count of steps is `last_step`."""
    setup, run = records[0][0], records[1][0]
    cells, faces, system = unpack(block, setup.stride)
    at_ends, source = Table(*tables[0]), Table(*tables[1])
    extend_faces(faces.u, setup)
    if run.elapsed == 0 and not run.predicted:
        _find_fluxes(setup, run, cells, faces, at_ends, source)
        for f in range(0, setup.cells + 1, LANES):
            store(faces.rho_carried, f, load(faces.rho_upwind, f))
        if setup.interacts and run.failures == 0:
            weigh_interaction(setup, run, cells, faces)
    while run.t < t_stop and run.steps < last_step:
        if not run.predicted:
            if run.failures >= MAX_RETRIES or not plan_step(setup, run, at_ends, source, t_stop):
                return STUCK
            read_forcing(setup, cells, at_ends, source, run.t, run.t_next)
            predict(setup, cells, faces, run.dt)
            if setup.interacts:
                run.predicted = 1.0
                return NEEDS_POTENTIAL
        run.predicted = 0.0
        _try_step(setup, run, cells, faces, system, t_stop)
    _find_fluxes(setup, run, cells, faces, at_ends, source)
    return DONE
