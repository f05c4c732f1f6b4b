"""Hancock's predictor: ρ at t + Δt/2, and what depends on it cell by cell."""

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import LANES, Pack, if_positive, larger, load, smaller, store
from apwb.schemes.staggered.gas import thermodynamics
from apwb.schemes.staggered.layout import Cells, Faces, Setup, copy_to_ghosts
from apwb.schemes.staggered.slopes import set_density_rises, set_velocity_rises
from apwb.schemes.staggered.tuning import CROSSING_RANGE, LEAST_PREDICTED


@inlined
def _crossing(own: Pack, carried: Pack) -> Pack:
    """The density that crosses a face, as a cell sees it: its own, unless that is far off."""
    return larger(smaller(own, CROSSING_RANGE * carried), (1 / CROSSING_RANGE) * carried)


@routine
def predict(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    set_velocity_rises(setup, faces)
    set_density_rises(setup, cells, faces)
    ratio = dt / setup.dx
    for j in range(1, setup.cells + 1, LANES):
        rho, u_left, u_right = load(cells.rho, j), load(faces.u, j - 1), load(faces.u, j)
        rise = load(cells.rho_rise, j)
        from_left = u_left * _crossing(rho - 0.5 * rise, load(faces.rho_carried, j - 1))
        to_right = u_right * _crossing(rho + 0.5 * rise, load(faces.rho_carried, j))
        change = ratio * (from_left - to_right)
        if setup.has_source:  # a sink cannot take more than there is
            gain = larger(dt * load(cells.source, j), smaller(0.0 - rho - change, 0.0))
            store(cells.gain, j, gain)
            change = change + gain
        half = larger(rho + 0.5 * change, LEAST_PREDICTED * rho)
        enthalpy, slope = thermodynamics(half, setup)
        store(cells.rho_half, j, half)
        store(cells.enthalpy, j, enthalpy)
        store(cells.pressure_slope, j, slope)

        rightward = u_left + 0.5 * load(faces.u_rise, j - 1)
        leftward = u_right - 0.5 * load(faces.u_rise, j)
        store(cells.u_upwind, j, if_positive(u_left + u_right, rightward, leftward))
    for values in (
        cells.rho_half,
        cells.enthalpy,
        cells.pressure_slope,
        cells.u_upwind,
        cells.gain,
    ):
        copy_to_ghosts(values, setup)
