"""A viscosity that acts at shocks and at the tails of fans, and is exactly 0 in smooth flow.

It multiplies the jump in u, so it leaves states of rest alone, and beside friction it weighs
ε/Δx at most, so it leaves both limits alone.
"""

import math

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import (
    LANES,
    first_lanes,
    if_positive,
    lane_max,
    larger,
    load,
    magnitude,
    smaller,
    spread,
    square_root,
    store,
)
from apwb.schemes.simd.powers import TINY
from apwb.schemes.staggered.layout import PERIODIC, Cells, Faces, Setup, copy_to_ghosts, ends
from apwb.schemes.staggered.tuning import (
    BEARABLE,
    BEARABLE_IF_RESOLVED,
    FAN_RELIEF,
    FASTEST_FLOW,
    KINK_THRESHOLD,
    MARK_LIFE,
    NOISE,
    RANGE_WEIGHT,
    RESOLVED_COURANT,
    ROUGHNESS_GAIN,
)


@routine
def mark_kinks(
    setup: Setup, cells: Cells, faces: Faces, wear: float, earlier_range: float
) -> float:
    """Raise `marked` towards 1 where u has a kink. Return the range of u.

    The range fades like the marks, so that a standing wave is not mistaken for noise as it passes
    through u = 0. `wear` is the step over the time in which friction acts.
    """
    u, fading = faces.u, 1 - 1 / (MARK_LIFE * setup.cells)
    lasting = fading / (1 + wear)  # friction clears a wake too
    highest = lowest = spread(u[0])
    for f in range(0, setup.cells + 1, LANES):
        inside = first_lanes(setup.cells + 1 - f, load(u, f), u[0])
        highest, lowest = larger(highest, inside), smaller(lowest, inside)
    u_range = max(lane_max(highest) + lane_max(0.0 - lowest), fading * earlier_range)

    kink, round_off = cells.scratch, NOISE * math.sqrt(setup.k * setup.slope_unit / setup.tau)
    for j in range(1, setup.cells + 1, LANES):
        jump = load(u, j) - load(u, j - 1)
        left, right = load(u, j - 1) - load(u, j - 2), load(u, j + 1) - load(u, j)
        size = magnitude(left) + 2.0 * magnitude(jump) + magnitude(right)
        size = size + (RANGE_WEIGHT * u_range + round_off)
        store(kink, j, magnitude(left - 2.0 * jump + right) / size)
    for end in ends(setup):
        if end.kind != PERIODIC:  # the stencil of an end cell reaches outside
            kink[end.cell] = kink[end.cell + end.inward]
    copy_to_ghosts(kink, setup)
    for j in range(1, setup.cells + 1, LANES):
        nearby = larger(load(kink, j), larger(load(kink, j - 1), load(kink, j + 1)))
        mark = smaller(nearby * (1 / KINK_THRESHOLD) - 1.0, 1.0)
        store(cells.marked, j, larger(mark, lasting * load(cells.marked, j)))
    return u_range


@routine
def set_viscosities(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Fill `viscosity`: the stress in a cell is minus this times its jump in u."""
    for j in range(1, setup.cells + 1, LANES):
        u_left, u_right = load(faces.u, j - 1), load(faces.u, j)
        jump, flow = u_right - u_left, 0.5 * magnitude(u_left + u_right)
        sound = square_root(setup.k / setup.tau * load(cells.pressure_slope, j))
        in_shock = sound + smaller(flow, FASTEST_FLOW * sound) - jump
        in_fan = larger(sound - FAN_RELIEF * jump, 0.0)

        # Only the part of the jump that the slopes beside it do not explain. A fan looks only
        # towards its tail, where μ is lower, since smoothing its head would gain nothing.
        left, right = magnitude(load(faces.u_rise, j - 1)), magnitude(load(faces.u_rise, j))
        dpsi = load(cells.enthalpy, j + 1) - load(cells.enthalpy, j - 1)
        dmu = setup.k * dpsi - (load(faces.dphi, j - 1) + load(faces.dphi, j))
        at_tail = if_positive(dmu, left, if_positive(0.0 - dmu, right, smaller(left, right)))
        explained = if_positive(jump, at_tail, smaller(left, right))
        rough = larger(1.0 - explained / larger(magnitude(jump), TINY), 0.0)

        # `rough` lags by a step, so the stress must grow with it no faster than explicit
        # diffusion could bear; otherwise smooth slopes break into stairs.
        full = load(cells.marked, j) * if_positive(jump, in_fan, in_shock)
        resolved = smaller((RESOLVED_COURANT * setup.dx / dt) / sound, 1.0)
        bearable = (BEARABLE + BEARABLE_IF_RESOLVED * rough * resolved * resolved) * (setup.dx / dt)
        strength = smaller(full, rough * smaller(ROUGHNESS_GAIN * full, bearable))
        store(cells.viscosity, j, load(cells.rho_half, j) * strength)
    copy_to_ghosts(cells.viscosity, setup)
