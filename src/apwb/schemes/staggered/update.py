"""The end of a step: move mass and momentum in conservation form, and measure what happened."""

from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    first_lanes,
    if_positive,
    lane_sum,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    store,
    worst,
    worst_lane,
)
from apwb.schemes.staggered.layout import (
    DIAGONAL,
    FIXED,
    PERIODIC,
    WALL,
    Cells,
    Faces,
    Setup,
    copy_to_ghosts,
)
from apwb.schemes.staggered.stages import extend_faces

# What a cell may lose in a step. Emptying it would make log ρ, and so the next step, violent.
DRAINABLE = 0.99


class Signal(NamedTuple):
    """A sum over the cells of a density, and the sum over the faces of its integral."""

    in_cells: float
    in_faces: float


@routine
def propose_transfers(setup: Setup, faces: Faces, dt: float) -> tuple[float, Signal]:
    """Fill `transfer`. Return the Courant number, and about (1 − DIAGONAL) Δt² |ρ_tt|."""
    ratio, upwind, first, second = dt / setup.dx, faces.rho_upwind, faces.u_first, faces.u_second
    speed, in_cells, in_faces = spread(0.0), spread(0.0), spread(0.0)
    for f in range(0, setup.cells + 1, LANES):
        inside = setup.cells + 1 - f
        u_mean = (1 - DIAGONAL) * load(first, f) + DIAGONAL * load(second, f)
        store(faces.transfer, f, ratio * load(upwind, f) * u_mean)
        change = load(upwind, f) * (load(second, f) - load(first, f))
        change_left = load(upwind, f - 1) * (load(second, f - 1) - load(first, f - 1))
        speed = worst(speed, first_lanes(inside, magnitude(u_mean), 0.0))
        in_cells = in_cells + first_lanes(inside, magnitude(change - change_left), 0.0)
        in_faces = in_faces + first_lanes(inside, magnitude(change), 0.0)
    bend = Signal(ratio * lane_sum(in_cells), ratio * lane_sum(in_faces))
    return ratio * worst_lane(speed), bend


@routine
def move_mass(setup: Setup, cells: Cells, faces: Faces) -> float:
    """Fill `rho_new`, first scaling down outflows that would overdraw a cell. Return its top."""
    transfer, share = faces.transfer, cells.scratch
    for j in range(1, setup.cells + 1, LANES):
        outflow = larger(load(transfer, j), 0.0) + larger(0.0 - load(transfer, j - 1), 0.0)
        store(share, j, smaller(DRAINABLE * load(cells.rho, j) / outflow, 1.0))
    for end in setup.ends:
        # A ghost's face value is below twice its density, so only a flux that has turned against
        # its upwinding asks for more.
        supply = smaller(2 * cells.rho[end.ghost] / abs(transfer[end.face]), 1.0)
        share[end.ghost] = share[end.far_cell] if end.kind == PERIODIC else supply
    for f in range(0, setup.cells + 1, LANES):
        wanted = load(transfer, f)
        store(transfer, f, wanted * if_positive(wanted, load(share, f), load(share, f + 1)))
    top = spread(0.0)
    for j in range(1, setup.cells + 1, LANES):
        rho = load(cells.rho, j) + (load(transfer, j - 1) - load(transfer, j))
        store(cells.rho_new, j, rho)
        top = worst(top, first_lanes(setup.cells + 1 - j, rho, 0.0))
    copy_to_ghosts(cells.rho_new, setup)
    for end in setup.ends:
        if end.kind == FIXED:
            cells.rho_new[end.ghost] = cells.rho[end.ghost]
    return worst_lane(top)


@inlined
def _kick(faces: Faces, f: int) -> Pack:
    """The part of the stages' change in u that forces made, not advection."""
    return load(faces.u_second, f) - load(faces.u, f) + load(faces.advection, f)


@routine
def move_momentum(setup: Setup, cells: Cells, faces: Faces, dt: float) -> float:
    """Fill `u_new`, with advection redone on the mass that really moved. Return its top."""
    transfer, ratio = faces.transfer, dt / setup.dx
    held = cells.u_upwind[0], cells.u_upwind[setup.cells + 1]
    for j in range(1, setup.cells + 1, LANES):
        u_left, u_right = load(faces.u, j - 1), load(faces.u, j)
        courant = 0.5 * ratio * (u_left + u_right)
        from_left = u_left + 0.5 * (
            (1.0 - courant) * load(faces.u_rise, j - 1) + _kick(faces, j - 1)
        )
        from_right = u_right - 0.5 * ((1.0 + courant) * load(faces.u_rise, j) - _kick(faces, j))
        moved = load(transfer, j - 1) + load(transfer, j)
        store(cells.u_upwind, j, if_positive(moved, from_left, from_right))
    copy_to_ghosts(cells.u_upwind, setup)
    if setup.ends[0].kind != PERIODIC:
        cells.u_upwind[0], cells.u_upwind[setup.cells + 1] = held
    extend_faces(transfer, setup)

    top = spread(0.0)
    for f in range(0, setup.cells + 1, LANES):
        u, staged, here = load(faces.u, f), load(faces.u_second, f), load(transfer, f)
        carried_in = (load(transfer, f - 1) + here) * (load(cells.u_upwind, f) - u)
        carried_out = (here + load(transfer, f + 1)) * (load(cells.u_upwind, f + 1) - u)
        half = load(cells.rho_half, f) + load(cells.rho_half, f + 1)
        new = load(cells.rho_new, f) + load(cells.rho_new, f + 1)
        # What the stages' velocity misses of the momentum balance; friction acts on it too.
        defect = half * _kick(faces, f) + carried_in - carried_out - new * (staged - u)
        inertia = larger(new, 0.5 * half) + half * (dt / setup.tau)
        u_new = if_positive(new - setup.dry, staged + defect / inertia, 0.0)
        store(faces.u_new, f, u_new)
        top = worst(top, first_lanes(setup.cells + 1 - f, magnitude(u_new), 0.0))
    return worst_lane(top)


@routine
def accept(setup: Setup, cells: Cells, faces: Faces) -> tuple[Signal, float]:
    """Make the new state the present one. Return how far ρ is from its start, and Σρ."""
    last = setup.cells
    passed, in_cells, in_faces, mass = spread(0.0), spread(0.0), spread(0.0), spread(0.0)
    for f in range(0, last + 1, LANES):
        total = load(faces.mass_passed, f) + first_lanes(last + 1 - f, load(faces.transfer, f), 0.0)
        store(faces.mass_passed, f, total)
        store(faces.u, f, first_lanes(last + 1 - f, load(faces.u_new, f), 0.0))
        store(faces.rho_carried, f, load(faces.rho_upwind, f))
        passed = passed + total
    through_flow = lane_sum(passed) / (last + 1)
    for f in range(0, last + 1, LANES):
        rho = load(cells.rho_new, f + 1)
        store(cells.rho, f + 1, first_lanes(last - f, rho, setup.rho_unit))
        displaced = magnitude(load(faces.mass_passed, f) - through_flow)
        in_faces = in_faces + first_lanes(last + 1 - f, displaced, 0.0)
        change = magnitude(rho - load(cells.rho_initial, f + 1))
        in_cells = in_cells + first_lanes(last - f, change, 0.0)
        mass = mass + first_lanes(last - f, rho, 0.0)
    for end in setup.ends:
        cells.rho[end.ghost] = cells.rho_new[end.ghost]
        if end.kind == WALL:
            faces.u[end.face] = 0.0
    extend_faces(faces.u, setup)
    return Signal(lane_sum(in_cells), lane_sum(in_faces)), lane_sum(mass)
