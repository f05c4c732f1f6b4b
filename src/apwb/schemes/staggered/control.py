"""The length of the next step: as long as accuracy allows, within the flow's Courant limit."""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered.layout import DIAGONAL, Setup
from apwb.schemes.staggered.update import Signal

# ωΔt = RESOLUTION·cfl/N for a signal of frequency ω. The error in time is then about half of
# that in space, for the longest wave that the domain holds.
RESOLUTION = 7.0
# Round-off in the two measures of the signal, relative to Σρ.
NOISE = Signal(in_cells=1e-13, in_faces=2e-15)
FASTEST_GROWTH = 2.0


@inlined
def flow_courant(setup: Setup) -> float:
    """The most that |u| Δt/Δx may be. From about 0.8, transonic flow is weakly unstable."""
    return min(1.5 * setup.cfl, 0.7)


@inlined
def _sound_and_diffusivity(setup: Setup, top_rho: float) -> tuple[float, float]:
    slope = setup.slope_unit * (max(top_rho, setup.dry) / setup.rho_unit) ** (setup.gamma - 1)
    return math.sqrt(setup.k * slope / setup.tau), setup.k * slope


@routine
def cell_time(setup: Setup, top_rho: float, speed: float, elapsed: float) -> float:
    """About the time that a signal needs to cross a cell. Shorter steps would resolve no more.

    Friction wears fronts down like exp(−t/2τ), so sound counts for less as time goes on.
    """
    sound, diffusivity = _sound_and_diffusivity(setup, top_rho)
    faded = min(1 + elapsed / setup.tau, 5.0)
    return setup.cfl * setup.dx * max(faded / (sound + speed), setup.dx / diffusivity)


@routine
def growth(
    setup: Setup,
    bend: Signal,
    size: Signal,
    mass: float,
    top_rho: float,
    elapsed: float,
    span: float,
) -> float:
    """The factor on Δt that makes Δt² |ρ_tt| a set share of the signal's `size`.

    Both scale with the signal, so a ripple is resolved as well as a wave. The share falls like
    1/N², so Δt is refined with Δx. `span` is the time from the start to the next snapshot.
    """
    sound, diffusivity = _sound_and_diffusivity(setup, top_rho)
    reach = setup.cells * setup.dx / math.pi
    # Early on, the signal is still growing to the size that errors will be judged against.
    to_come = max(1.0, min(span, 0.5 * reach / sound + reach * reach / diffusivity) / elapsed)
    turn = RESOLUTION * setup.cfl / setup.cells * math.sqrt(to_come)
    share = (1 - DIAGONAL) * turn * turn
    by_cells = (share * size.in_cells + NOISE.in_cells * mass) / bend.in_cells
    by_faces = (share * size.in_faces + NOISE.in_faces * mass) / bend.in_faces
    # ρ_tt passes through zero twice in a wave's period, which is no reason to leap.
    limit = FASTEST_GROWTH if bend.in_faces <= NOISE.in_faces * mass else 1 + 3 * turn
    return min(math.sqrt(min(by_cells, by_faces)), limit, FASTEST_GROWTH)
