"""A viscosity that acts at shocks and at the edges of fans, and is exactly 0 in smooth flow.

It multiplies jumps in u, so it leaves states of rest alone, and beside friction it weighs
ε/Δx at most, so it leaves both limits alone.
"""

import math

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import (
    LANES,
    any_above,
    if_positive,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    square_root,
    store,
)
from apwb.schemes.staggered.layout import (
    PERIODIC,
    Cells,
    Faces,
    Setup,
    copy_to_ghosts,
    ends,
    extend_faces,
)
from apwb.schemes.staggered.tuning import (
    BEARABLE,
    FAN_RELIEF,
    FAN_SHARPENING,
    FASTEST_FLOW,
    FLOW_VISCOSITY,
    JUMP_VISCOSITY,
    KINK_THRESHOLD,
    NOISE,
    RANGE_WEIGHT,
    SMOOTH_ENOUGH,
    SOUND_VISCOSITY,
)


@routine
def _find_kinks(setup: Setup, cells: Cells, faces: Faces, u_range: float) -> None:
    """Fill `scratch` with the third difference of u, over its first ones."""
    u, kink = faces.u, cells.scratch
    floor = RANGE_WEIGHT * u_range + NOISE * math.sqrt(setup.k * setup.slope_unit / setup.tau)
    for j in range(1, setup.cells + 1, LANES):
        jump = load(u, j) - load(u, j - 1)
        left, right = load(u, j - 1) - load(u, j - 2), load(u, j + 1) - load(u, j)
        size = magnitude(left) + 2.0 * magnitude(jump) + magnitude(right) + floor
        store(kink, j, magnitude(left - 2.0 * jump + right) / size)
    for end in ends(setup):
        if end.kind != PERIODIC:  # what is missing there would pass for a kink
            kink[end.cell] = kink[end.cell + end.inward]
    copy_to_ghosts(kink, setup)


@routine
def set_viscosities(setup: Setup, cells: Cells, faces: Faces, dt: float, u_range: float) -> None:
    """The stress in a cell is −`viscosity` times its coming jump in u, less `stress`."""
    u, kink, k, bearable = faces.u, cells.scratch, setup.k, BEARABLE * setup.dx / dt
    for end in ends(setup):
        if end.kind != PERIODIC:  # an end cell has one neighbour, which stands for both
            inner = end.face + end.inward
            u[end.face - end.inward] = u[end.face] - (u[inner + end.inward] - u[inner])
    _find_kinks(setup, cells, faces, u_range)
    for j in range(1, setup.cells + 1, LANES):
        nearby = larger(load(kink, j), larger(load(kink, j - 1), load(kink, j + 1)))
        if not any_above(nearby, KINK_THRESHOLD):
            store(cells.viscosity, j, spread(0.0))
            continue
        mark = larger(smaller(nearby * (1 / KINK_THRESHOLD) - 1.0, 1.0), 0.0)
        u_left, u_right = load(u, j - 1), load(u, j)
        jump, flow = u_right - u_left, 0.5 * magnitude(u_left + u_right)
        sound = square_root(k / setup.tau * load(cells.pressure_slope, j))
        in_shock = SOUND_VISCOSITY * sound + FLOW_VISCOSITY * smaller(flow, FASTEST_FLOW * sound)
        in_fan = larger(sound - FAN_RELIEF * jump, 0.0)
        full = mark * if_positive(jump, in_fan, in_shock - JUMP_VISCOSITY * jump)

        # It acts on the part of the jump that the one behind it does not explain. In a wave that
        # runs to the right, u and μ rise together.
        left, right = (u_left - load(u, j - 2)) / jump, (load(u, j + 1) - u_right) / jump
        dpsi = load(cells.enthalpy, j + 1) - load(cells.enthalpy, j - 1)
        dmu = k * dpsi - (load(faces.dphi, j - 1) + load(faces.dphi, j))
        way = if_positive(jump, dmu, 0.0 - dmu)
        behind = if_positive(way, left, if_positive(0.0 - way, right, smaller(left, right)))
        explained = smaller(larger(behind, 0.0), if_positive(jump, FAN_SHARPENING, 1.0))
        rough = 1.0 - explained
        strength = full * (rough - larger(smaller(rough, SMOOTH_ENOUGH), -SMOOTH_ENOUGH))

        # What is explained lags by a step, and may be no more than explicit diffusion could bear.
        implicit, rho = larger(larger(strength, full - bearable), 0.0), load(cells.rho_half, j)
        store(cells.viscosity, j, rho * implicit)
        smooth = (1.0 - mark) * load(cells.stress, j)
        store(cells.stress, j, rho * (strength - implicit) * jump + smooth)
    extend_faces(u, setup)
    copy_to_ghosts(cells.viscosity, setup)
    if setup.left.kind == PERIODIC:
        copy_to_ghosts(cells.stress, setup)
