"""The end of a step: move mass and momentum in conservation form, and measure what happened."""

from typing import NamedTuple

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import (
    LANES,
    first_lanes,
    if_positive,
    lane_max,
    lane_sum,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    square_root,
    store,
    worst,
    worst_lane,
)
from apwb.schemes.staggered.layout import (
    DIAGONAL,
    FIXED,
    GIVEN_DENSITY,
    GIVEN_FLUX,
    PERIODIC,
    Cells,
    Faces,
    Setup,
    copy_to_ghosts,
    ends,
    extend_faces,
)
from apwb.schemes.staggered.tuning import DRAINABLE


class Signal(NamedTuple):
    """A sum over the cells of a density, and the sum over the faces of its integral."""

    in_cells: float
    in_faces: float


class Speeds(NamedTuple):
    """The largest |u| and |u| + c, and the range of u."""

    flow: float
    signal: float
    spread: float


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
def move_mass(setup: Setup, cells: Cells, faces: Faces, dt: float) -> float:
    """Fill `rho_new`, first scaling down outflows that would overdraw a cell. Return its top."""
    transfer, share, has_source = faces.transfer, cells.scratch, setup.has_source
    for j in range(1, setup.cells + 1, LANES):
        outflow = larger(load(transfer, j), 0.0) + larger(0.0 - load(transfer, j - 1), 0.0)
        stock = load(cells.rho, j)
        if has_source:
            stock = stock + larger(dt * load(cells.source, j), 0.0)
        store(share, j, smaller(DRAINABLE * stock / outflow, 1.0))
    for end in ends(setup):
        # A vacuum has nothing to give, though an outflow into it may turn within a step.
        outside = end.held_rho if end.kind == FIXED else end.rho_mean
        supply = 0.0 if end.kind in (FIXED, GIVEN_DENSITY) and outside == 0 else 1.0
        share[end.ghost] = share[end.far_cell] if end.kind == PERIODIC else supply
    for f in range(0, setup.cells + 1, LANES):
        wanted = load(transfer, f)
        store(transfer, f, wanted * if_positive(wanted, load(share, f), load(share, f + 1)))
    top = spread(0.0)
    for j in range(1, setup.cells + 1, LANES):
        rho = load(cells.rho, j) + (load(transfer, j - 1) - load(transfer, j))
        if has_source:
            gain = larger(dt * load(cells.source, j), 0.0 - rho)
            store(cells.gain, j, gain)
            rho = rho + gain
        store(cells.rho_new, j, rho)
        top = worst(top, first_lanes(setup.cells + 1 - j, rho, 0.0))
    copy_to_ghosts(cells.rho_new, setup)
    copy_to_ghosts(cells.gain, setup)
    return worst_lane(top)


@routine
def move_momentum(setup: Setup, cells: Cells, faces: Faces, dt: float) -> Speeds:
    """Fill `u_new`, with advection redone on the mass that really moved."""
    transfer, kick, ratio = faces.transfer, faces.kick, dt / setup.dx
    for end in ends(setup):
        if end.kind != PERIODIC:
            staged = end.inward * faces.u_second[end.face]
            speed = end.fastest if end.kind == GIVEN_FLUX else min(staged, end.fastest)
            kick[end.face] += end.inward * (speed - staged)
            faces.u_second[end.face] = end.inward * speed
    for j in range(1, setup.cells + 1, LANES):
        u_left, u_right = load(faces.u, j - 1), load(faces.u, j)
        courant = 0.5 * ratio * (u_left + u_right)
        rightward = u_left + 0.5 * ((1.0 - courant) * load(faces.u_rise, j - 1) + load(kick, j - 1))
        leftward = u_right - 0.5 * ((1.0 + courant) * load(faces.u_rise, j) - load(kick, j))
        moved = load(transfer, j - 1) + load(transfer, j)
        store(cells.u_upwind, j, if_positive(moved, rightward, leftward))
    copy_to_ghosts(cells.u_upwind, setup)
    extend_faces(transfer, setup)

    wear, has_source = dt / setup.tau, setup.has_source
    for f in range(0, setup.cells + 1, LANES):
        u, staged, here = load(faces.u, f), load(faces.u_second, f), load(transfer, f)
        carried_in = (load(transfer, f - 1) + here) * (load(cells.u_upwind, f) - u)
        carried_out = (here + load(transfer, f + 1)) * (load(cells.u_upwind, f + 1) - u)
        half = load(cells.rho_half, f) + load(cells.rho_half, f + 1)
        new = load(cells.rho_new, f) + load(cells.rho_new, f + 1)
        # What the stages' velocity misses of the momentum balance; friction acts on it too.
        defect = half * load(kick, f) + carried_in - carried_out - new * (staged - u)
        mixed = new
        if has_source:  # what came in has mixed with what a sink then took
            gain_left, gain_right = load(cells.gain, f), load(cells.gain, f + 1)
            defect = defect + 0.5 * (gain_left + gain_right) * (staged - u)
            mixed = new - smaller(gain_left, 0.0) - smaller(gain_right, 0.0)
        inertia = mixed + half * (wear * load(faces.resistance, f))
        store(faces.u_new, f, if_positive(new - 2 * setup.dry, staged + defect / inertia, 0.0))
    for end in ends(setup):
        if end.kind != PERIODIC:
            faces.u_new[end.face] = faces.u_second[end.face]
    top, signal, per_slope = spread(0.0), spread(0.0), setup.k / setup.tau
    highest = lowest = spread(faces.u_new[0])
    for f in range(0, setup.cells + 1, LANES):
        u = first_lanes(setup.cells + 1 - f, load(faces.u_new, f), faces.u_new[0])
        slope = larger(load(cells.pressure_slope, f), load(cells.pressure_slope, f + 1))
        slope = first_lanes(setup.cells + 1 - f, slope, 0.0)
        top, highest, lowest = worst(top, magnitude(u)), larger(highest, u), smaller(lowest, u)
        signal = larger(signal, magnitude(u) + square_root(per_slope * slope))
    return Speeds(worst_lane(top), lane_max(signal), lane_max(highest) + lane_max(0.0 - lowest))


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
        rho = first_lanes(last - f, load(cells.rho_new, f + 1), 0.0)
        store(cells.rho, f + 1, rho)
        displaced = magnitude(load(faces.mass_passed, f) - through_flow)
        in_faces = in_faces + first_lanes(last + 1 - f, displaced, 0.0)
        change = magnitude(rho - load(cells.rho_initial, f + 1))
        in_cells, mass = in_cells + first_lanes(last - f, change, 0.0), mass + rho
    copy_to_ghosts(cells.rho, setup)
    extend_faces(faces.u, setup)
    return Signal(lane_sum(in_cells), lane_sum(in_faces)), lane_sum(mass)
