"""A viscosity that acts at shocks and at the edges of fans, and is exactly 0 in smooth flow.

It multiplies jumps in u, so it leaves states of rest alone, and it fades as friction takes over,
so it leaves both limits alone.
"""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    any_above,
    first_lanes,
    if_positive,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    square_root,
    store,
)
from apwb.schemes.simd.powers import TINY
from apwb.schemes.staggered.kinks import find_kinks
from apwb.schemes.staggered.layout import (
    Cells,
    Faces,
    Progress,
    Setup,
    copy_to_ghosts,
    extend_faces,
)
from apwb.schemes.staggered.tuning import (
    BEARABLE,
    BED_ALLOWANCE,
    FAN_RELIEF,
    FAN_SHARPENING,
    FLOW_VISCOSITY,
    JUMP_VISCOSITY,
    KINK_THRESHOLD,
    OPEN_WATER,
    SHORE_VISCOSITY,
    SMOOTH_ENOUGH,
    SOUND_VISCOSITY,
)


@inlined
def _unexplained(faces: Faces, j: int, jump: Pack, dmu: Pack) -> Pack:
    """The share of a cell's jump in u that the jump behind it does not explain."""
    u = faces.u
    left, right = (load(u, j - 1) - load(u, j - 2)) / jump, (load(u, j + 1) - load(u, j)) / jump
    way = if_positive(jump, dmu, 0.0 - dmu)  # in a wave that runs right, u and μ rise together
    behind = if_positive(way, left, if_positive(0.0 - way, right, smaller(left, right)))
    rough = 1.0 - smaller(larger(behind, 0.0), if_positive(jump, FAN_SHARPENING, 1.0))
    return rough - larger(smaller(rough, SMOOTH_ENOUGH), -SMOOTH_ENOUGH)


@inlined
def _uneven(setup: Setup, cells: Cells, j: int) -> tuple[Pack, Pack]:
    """By how much a cell's neighbours differ beyond what open water has, and the larger one."""
    left, right = load(cells.rho_half, j - 1), load(cells.rho_half, j + 1)
    top = larger(left, right) + setup.dry
    return first_lanes(setup.cells + 1 - j, magnitude(left - right) - OPEN_WATER * top, 0.0), top


@inlined
def _shore(setup: Setup, cells: Cells, faces: Faces, j: int) -> Pack:
    """Near 1 where the density runs out against a rise in the bed, and else near 0."""
    excess, top = _uneven(setup, cells, j)
    fall = magnitude(load(faces.dphi, j - 1) + load(faces.dphi, j))
    thin = smaller(fall / (setup.k * load(cells.pressure_slope, j)), 1.0)
    return min(setup.gamma - 1, 1.0) * larger(excess / top, 0.0) * thin  # γ = 1 never runs out


@routine
def set_viscosities(setup: Setup, cells: Cells, faces: Faces, dt: float, run: Progress) -> bool:
    """Return whether there is a kink.

    The stress in a cell is `viscosity` times its coming jump in u, plus `stress`.
    """
    u, kink, bearable, kinked = faces.u, cells.scratch, BEARABLE * setup.dx / dt, False
    find_kinks(setup, cells, faces, run)
    for j in range(1, setup.cells + 1, LANES):
        nearby = larger(load(kink, j), larger(load(kink, j - 1), load(kink, j + 1)))
        nearby = first_lanes(setup.cells + 1 - j, nearby, 0.0)
        if any_above(nearby, KINK_THRESHOLD):
            kinked = True
        elif not any_above(_uneven(setup, cells, j)[0], 0.0):
            store(cells.viscosity, j, spread(0.0))
            continue
        jump, flow = load(u, j) - load(u, j - 1), 0.5 * magnitude(load(u, j - 1) + load(u, j))
        sound = square_root(setup.k / setup.tau * load(cells.pressure_slope, j))
        mark = larger(smaller(nearby * (1 / KINK_THRESHOLD) - 1.0, 1.0), 0.0)
        # Where friction stops sound within a cell, it smooths u by itself.
        stopping = load(faces.resistance, j - 1) + load(faces.resistance, j)
        stopping = (0.5 * setup.dx / setup.tau) * stopping / sound
        weight = larger(1.0 / (1.0 + stopping * stopping), 0.0)  # a failed try may have left NaN

        in_shock = SOUND_VISCOSITY * sound + FLOW_VISCOSITY * flow - JUMP_VISCOSITY * jump
        full = mark * weight * if_positive(jump, larger(sound - FAN_RELIEF * jump, 0.0), in_shock)
        # Flow that speeds up over a step in the bed is no wave, and should lose no head to it.
        dpsi = setup.k * (load(cells.enthalpy, j + 1) - load(cells.enthalpy, j - 1))
        dmu = dpsi - (load(faces.dphi, j - 1) + load(faces.dphi, j))
        by_bed = larger(magnitude(dpsi) - magnitude(dmu), 0.0) / (setup.tau * sound * sound)
        full = full * larger(1.0 - BED_ALLOWANCE * flow * by_bed / (magnitude(jump) + TINY), 0.0)
        strength = full * _unexplained(faces, j, jump, dmu)
        # The thin edge of water on a shore is held to the water behind it, kink or not: a hold
        # that came and went with the kink would blow round-off up to the size of the error.
        hold = SHORE_VISCOSITY * weight * flow * _shore(setup, cells, faces, j)

        # What is explained lags by a step, and may be no more than explicit diffusion could bear.
        implicit, rho = larger(larger(strength, full - bearable), 0.0), load(cells.rho_half, j)
        store(cells.viscosity, j, rho * (implicit + hold))
        smooth = (1.0 - mark) * load(cells.stress, j)
        store(cells.stress, j, rho * (strength - implicit) * jump + smooth)
    extend_faces(u, setup)
    copy_to_ghosts(cells.viscosity, setup)
    copy_to_ghosts(cells.stress, setup)
    return kinked
