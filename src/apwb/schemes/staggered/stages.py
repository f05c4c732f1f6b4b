"""The implicit half of a step: both SDIRK stages, with one factorisation.

A stage's density is linear in its velocities, so eliminating it leaves a tridiagonal system.
"""

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import LANES, Pack, load, put, store
from apwb.schemes.staggered.layout import DIAGONAL, PERIODIC, Cells, Faces, Setup
from apwb.schemes.staggered.tridiagonal import System, factorise, solve


@inlined
def extend_faces(values: Array, setup: Setup) -> None:
    """Set the faces −1 and N + 1: wrap round, or else repeat the end values."""
    for end in setup.ends:
        source = setup.cells - end.face - end.inward if end.kind == PERIODIC else end.face
        put(values, end.face - end.inward, values[source])


@inlined
def _donor_advection(faces: Faces, u: Array, f: int) -> Pack:
    from_left = load(faces.inflow_left, f) * (load(u, f) - load(u, f - 1))
    return from_left + load(faces.inflow_right, f) * (load(u, f) - load(u, f + 1))


@routine
def solve_stages(setup: Setup, cells: Cells, faces: Faces, system: System, dt: float) -> None:
    """Fill `u_first` and `u_second`."""
    last, cyclic = setup.cells, setup.ends[0].kind == PERIODIC
    ratio, upwind = DIAGONAL * dt / setup.dx, faces.rho_upwind
    extend_faces(upwind, setup)
    for f in range(0, last + 1, LANES):
        push_left, push_right = load(faces.push_left, f), load(faces.push_right, f)
        # The change in u is advected implicitly, by donor cells, so that each stage sees
        # advection at its own time. Without that the order drops where Δt is near τ.
        drag_left = load(faces.drag_left, f) + DIAGONAL * load(faces.inflow_left, f)
        drag_right = load(faces.drag_right, f) + DIAGONAL * load(faces.inflow_right, f)
        sound = ratio * (push_left + push_right) * load(upwind, f)
        store(system.diagonal, f, 1.0 + load(faces.friction, f) + sound + drag_left + drag_right)
        store(system.below, f, ratio * push_left * load(upwind, f - 1) + drag_left)
        store(system.above, f, ratio * push_right * load(upwind, f + 1) + drag_right)
        lag_left = load(cells.rho, f) - load(cells.rho_half, f)
        lag_right = load(cells.rho, f + 1) - load(cells.rho_half, f + 1)
        known = load(faces.known, f) + push_left * lag_left - push_right * lag_right
        known = known + DIAGONAL * _donor_advection(faces, faces.u, f)
        store(faces.known, f, known)
        store(faces.u_first, f, known)
    factorise(system, last, cyclic)
    solve(system, last, cyclic, faces.u_first)

    # The second stage starts from the first one's increments, stretched to (1 − DIAGONAL) Δt.
    first, stretch = faces.u_first, (1 - DIAGONAL) / DIAGONAL
    extend_faces(first, setup)
    for f in range(0, last + 1, LANES):
        flux = load(upwind, f) * load(first, f)
        gain_left = load(upwind, f - 1) * load(first, f - 1) - flux
        gain_right = flux - load(upwind, f + 1) * load(first, f + 1)
        push = load(faces.push_left, f) * gain_left - load(faces.push_right, f) * gain_right
        increment = load(first, f) - load(faces.u, f) + ratio * push
        store(faces.u_second, f, load(faces.known, f) + stretch * increment)
    solve(system, last, cyclic, faces.u_second)

    extend_faces(faces.u_second, setup)
    for f in range(0, last + 1, LANES):
        implicit = (1 - DIAGONAL) * _donor_advection(faces, first, f)
        implicit = implicit + DIAGONAL * _donor_advection(faces, faces.u_second, f)
        explicit = load(faces.advection, f) - _donor_advection(faces, faces.u, f)
        store(faces.advection, f, explicit + implicit)
