"""A stress that cancels the lag of short sound waves, which is most of the error in smooth flow."""

from apwb.schemes.simd.compiler import routine
from apwb.schemes.simd.packs import LANES, if_positive, larger, load, smaller, store
from apwb.schemes.staggered.friction import friction_rate
from apwb.schemes.staggered.layout import PERIODIC, Cells, Faces, Progress, Setup, ends
from apwb.schemes.staggered.tuning import DISPERSION, DISPERSION_COURANT, WAVELESS


@routine
def cancel_dispersion(setup: Setup, cells: Cells, faces: Faces, dt: float, run: Progress) -> None:
    """Fill `stress`. It fades once waves outrun the step or friction kills them, and at fronts."""
    psi, half, k = cells.enthalpy, cells.rho_half, setup.k
    resolved = min(DISPERSION_COURANT * setup.dx / (run.top_signal * dt), 1.0)
    damping = friction_rate(setup, run) * (setup.cells * setup.dx) / run.top_signal / WAVELESS
    weight = DISPERSION / setup.tau * resolved**4 / (1 + damping**4)
    for j in range(1, setup.cells + 1, LANES):
        bend = (load(psi, j + 1) - load(psi, j)) - (load(psi, j) - load(psi, j - 1))
        bend = k * bend - (load(faces.dphi, j) - load(faces.dphi, j - 1))
        left, rho, right = load(half, j - 1), load(half, j), load(half, j + 1)
        even = smaller(2.0 * smaller(left, right) - larger(left, right), rho)
        store(cells.stress, j, if_positive(even - setup.dry, weight * even * bend, 0.0))
    for end in ends(setup):
        if end.kind != PERIODIC:  # the differences reach outside there
            cells.stress[end.cell] = cells.stress[end.cell + end.inward] * (setup.cells > 2)
