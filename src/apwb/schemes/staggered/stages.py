"""The implicit half of a step: both SDIRK stages, with one factorisation.

A stage's density is linear in its velocities, so eliminating it leaves a tridiagonal system.
"""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import LANES, Pack, Row, if_positive, larger, load, store
from apwb.schemes.staggered.layout import (
    DIAGONAL,
    PERIODIC,
    Cells,
    Faces,
    Setup,
    System,
    ends,
    extend_faces,
)
from apwb.schemes.staggered.tridiagonal import solve

# The second stage starts from the first one's increments, stretched to (1 − DIAGONAL) Δt.
STRETCH = (1 - DIAGONAL) / DIAGONAL


@inlined
def _donor_advection(faces: Faces, u: Row, f: int) -> Pack:
    from_left = load(faces.inflow_left, f) * (load(u, f) - load(u, f - 1))
    return from_left + load(faces.inflow_right, f) * (load(u, f) - load(u, f + 1))


@routine
def _assemble(setup: Setup, cells: Cells, faces: Faces, system: System, dt: float) -> None:
    """The matrix, the first stage's right-hand side, and what is known of the second's."""
    ratio, upwind = DIAGONAL * dt / setup.dx, faces.rho_upwind
    has_source, ramps = setup.has_source, setup.ramps
    extend_faces(upwind, setup)
    for f in range(0, setup.cells + 1, LANES):
        push_left, push_right = load(faces.push_left, f), load(faces.push_right, f)
        half_left, half_right = load(cells.rho_half, f), load(cells.rho_half, f + 1)
        mobility = load(faces.mobility, f)
        # The change in u is advected implicitly, by donor cells, so that each stage sees
        # advection at its own time. Without that the order drops where Δt is near τ.
        drag_left = load(faces.drag_left, f) + DIAGONAL * load(faces.inflow_left, f)
        drag_right = load(faces.drag_right, f) + DIAGONAL * load(faces.inflow_right, f)
        diagonal = 1.0 + mobility * load(faces.resistance, f) + drag_left + drag_right
        diagonal = diagonal + ratio * (push_left + push_right) * load(upwind, f)
        first = load(faces.known, f) - mobility * load(faces.offset, f)
        first = first + push_left * (load(cells.rho, f) - half_left)
        first = first - push_right * (load(cells.rho, f + 1) - half_right)
        first = second = first + DIAGONAL * _donor_advection(faces, faces.u, f)
        if has_source:  # new mass raises the pressure, and brings no momentum
            gain_left, gain_right = load(cells.gain, f), load(cells.gain, f + 1)
            push = push_left * gain_left - push_right * gain_right
            first, second = first + DIAGONAL * push, second + push
            dilution = (gain_left + gain_right) / (half_left + half_right + setup.dry)
            diagonal = diagonal + DIAGONAL * larger(dilution, 0.0)
        if ramps:
            ramp = mobility * (load(faces.ramp, f) + load(faces.friction_ramp, f))
            first, second = first + (1 - 2 * DIAGONAL) * ramp, second - ramp
        store(system.diagonal, f, if_positive(load(upwind, f), diagonal, math.inf))
        store(system.below, f, ratio * push_left * load(upwind, f - 1) + drag_left)
        store(system.above, f, ratio * push_right * load(upwind, f + 1) + drag_right)
        store(faces.u_first, f, first)
        store(faces.u_second, f, second)
    for end in ends(setup):
        if end.pinned:
            system.diagonal[end.face], faces.u_first[end.face] = 1.0, end.inward * end.first
        else:
            system.diagonal[end.face] += end.own
            (system.above if end.inward > 0 else system.below)[end.face] += end.neighbour


@routine
def solve_stages(setup: Setup, cells: Cells, faces: Faces, system: System, dt: float) -> None:
    """Fill `u_first`, `u_second` and `kick`."""
    last, cyclic = setup.cells, setup.left.kind == PERIODIC
    ratio, upwind, first = DIAGONAL * dt / setup.dx, faces.rho_upwind, faces.u_first
    _assemble(setup, cells, faces, system, dt)
    solve(system, last, cyclic, first, True)

    extend_faces(first, setup)
    for f in range(0, last + 1, LANES):
        flux = load(upwind, f) * load(first, f)
        gain_left = load(upwind, f - 1) * load(first, f - 1) - flux
        gain_right = flux - load(upwind, f + 1) * load(first, f + 1)
        push = load(faces.push_left, f) * gain_left - load(faces.push_right, f) * gain_right
        increment = load(first, f) - load(faces.u, f) + ratio * push
        store(faces.u_second, f, load(faces.u_second, f) + STRETCH * increment)
    for end in ends(setup):
        if end.pinned:
            faces.u_second[end.face] = end.inward * end.second
    solve(system, last, cyclic, faces.u_second, False)

    extend_faces(faces.u_second, setup)
    for f in range(0, last + 1, LANES):
        implicit = (1 - DIAGONAL) * _donor_advection(faces, first, f)
        implicit = implicit + DIAGONAL * _donor_advection(faces, faces.u_second, f)
        explicit = load(faces.advection, f) - _donor_advection(faces, faces.u, f)
        store(faces.kick, f, load(faces.u_second, f) - load(faces.u, f) + (explicit + implicit))
