"""The explicit half of a step: predict ρ at t + Δt/2 and freeze every coefficient there."""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    if_positive,
    larger,
    load,
    magnitude,
    smaller,
    store,
)
from apwb.schemes.simd.powers import exp2, log2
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
from apwb.schemes.staggered.slopes import set_density_rises, set_velocity_rises
from apwb.schemes.staggered.viscosity import set_viscosities

# Below this relative jump in ρ, the mean is closer to ΔP/Δψ than the rounded quotient is.
NEARLY_EQUAL = 1e-5


@inlined
def _thermodynamics(rho: Pack, setup: Setup) -> tuple[Pack, Pack]:
    """ψ, measured from its value at `rho_unit`, and P′. One formula serves γ = 1 too."""
    exponent = max(setup.gamma - 1, 1e-30)
    ratio, excess = exp2(exponent * log2(larger(rho, setup.dry) * (1 / setup.rho_unit)))
    return excess * (setup.slope_unit / exponent), ratio * setup.slope_unit


@inlined
def _crossing(own: Pack, carried: Pack) -> Pack:
    """The density that crosses a face, as a cell sees it: its own, unless that is far off."""
    return larger(smaller(own, 2.0 * carried), 0.5 * carried)


@routine
def _predict_cells(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Hancock's predictor for ρ at the half step, and each cell's upwind velocity."""
    ratio = dt / setup.dx
    for j in range(1, setup.cells + 1, LANES):
        rho, u_left, u_right = load(cells.rho, j), load(faces.u, j - 1), load(faces.u, j)
        rise, u_mean = load(cells.rho_rise, j), 0.5 * (u_left + u_right)
        flux_left = u_left * _crossing(rho - 0.5 * rise, load(faces.rho_carried, j - 1))
        flux_right = u_right * _crossing(rho + 0.5 * rise, load(faces.rho_carried, j))
        half = larger(rho + 0.5 * ratio * (flux_left - flux_right), 0.25 * rho)
        enthalpy, slope = _thermodynamics(half, setup)
        store(cells.rho_half, j, half)
        store(cells.enthalpy, j, enthalpy)
        store(cells.pressure_slope, j, slope)

        rise_left, rise_right = load(faces.u_rise, j - 1), load(faces.u_rise, j)
        from_left, from_right = u_left + 0.5 * rise_left, u_right - 0.5 * rise_right
        store(cells.u_upwind, j, if_positive(u_mean, from_left, from_right))


@routine
def _predict_ghosts(setup: Setup, cells: Cells, faces: Faces) -> None:
    for values in (
        cells.rho_half,
        cells.enthalpy,
        cells.pressure_slope,
        cells.u_upwind,
    ):
        copy_to_ghosts(values, setup)
    for end in setup.ends:
        if end.kind == PERIODIC:
            continue
        ghost, rho = end.ghost, cells.rho
        cells.u_upwind[ghost] = faces.u[end.face]
        if end.kind == FIXED:
            cells.rho_half[ghost] = rho[ghost]
            cells.enthalpy[ghost], cells.pressure_slope[ghost] = _thermodynamics(rho[ghost], setup)
            if end.inward * faces.u[end.face] > 0:
                cells.u_upwind[ghost] = end.held_velocity
            cells.u_upwind[ghost] -= 0.5 * end.inward * faces.u_rise[end.face]


@routine
def _freeze_faces(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    dx, tau, k, stage = setup.dx, setup.tau, setup.k, DIAGONAL * dt
    for f in range(0, setup.cells + 1, LANES):
        u = load(faces.u, f)
        half_left, half_right = load(cells.rho_half, f), load(cells.rho_half, f + 1)
        left, right = larger(half_left, setup.dry), larger(half_right, setup.dry)
        slope_left, slope_right = load(cells.pressure_slope, f), load(cells.pressure_slope, f + 1)
        dpsi = load(cells.enthalpy, f + 1) - load(cells.enthalpy, f)
        dmu = k * dpsi - load(faces.dphi, f)
        mean, per_dpsi = 0.5 * (left + right), 1.0 / dpsi

        # ρ̃ = ΔP/Δψ keeps the pressure in conservation form.
        tilde = (right * slope_right - left * slope_left) * per_dpsi * (1 / setup.gamma)
        tilde = smaller(larger(tilde, smaller(left, right)), larger(left, right))
        tilde = if_positive(magnitude(right - left) - NEARLY_EQUAL * mean, tilde, mean)

        # Upwind by the sign of the velocity at the half step. A dry cell closes the face.
        heading = tau * u - (0.5 * dt / dx) * dmu
        from_left = half_left + 0.5 * load(cells.rho_rise, f)
        from_right = half_right - 0.5 * load(cells.rho_rise, f + 1)
        wet = if_positive(heading, half_left, half_right) - setup.dry
        upwind = larger(if_positive(heading, from_left, from_right), 0.0)
        store(faces.rho_upwind, f, if_positive(wet, upwind, 0.0))

        # Where gravity rivals pressure, the force acts on the mass that really moves. Otherwise
        # gas could climb a step in φ without paying for it in kinetic energy.
        by_gravity = smaller(magnitude(load(faces.dphi, f) * per_dpsi) * (1 / k), 1.0)
        tilde = tilde + by_gravity * (larger(upwind, 1e-3 * tilde) - tilde)

        # How ρ̃ (Δμ + u Δx) answers to the density on either side, in units of k: by ρ̃ψ′ where
        # the forces balance, and by P′ in a shock. The cap lets a nearly empty cell fill.
        unbalanced = smaller(larger((dmu + u * dx) * per_dpsi * (1 / k), 0.0), 1.0)
        driven = smaller(magnitude(dmu * per_dpsi) * (1 / k), 1.0)
        cap = 2.0 * larger(slope_left, slope_right) / driven
        balanced = (1.0 - unbalanced) * tilde
        answer_left = smaller(slope_left * (unbalanced + balanced / left), cap)
        answer_right = smaller(slope_right * (unbalanced + balanced / right), cap)

        # Advection is weighted by mass, so that a wisp of fast gas cannot drag a dense face.
        per_mean = 1.0 / mean
        u_left = 0.5 * (load(faces.u, f - 1) + u) * smaller(left * per_mean, 1.1)
        u_right = 0.5 * (u + load(faces.u, f + 1)) * smaller(right * per_mean, 1.1)
        advection = u_right * (load(cells.u_upwind, f + 1) - u)
        advection = (dt / dx) * (advection - u_left * (load(cells.u_upwind, f) - u))
        weight = (stage / dx) * per_mean
        friction = weight * tilde * (dx / tau)
        store(faces.advection, f, advection)
        store(faces.inflow_left, f, (dt / dx) * larger(u_left, 0.0))
        store(faces.inflow_right, f, (dt / dx) * larger(0.0 - u_right, 0.0))
        store(faces.friction, f, if_positive(wet, friction, math.inf))
        store(faces.known, f, u - DIAGONAL * advection - friction * dmu * (1 / dx))
        store(faces.push_left, f, weight * (k / tau) * answer_left)
        store(faces.push_right, f, weight * (k / tau) * answer_right)
        store(faces.drag_left, f, weight * load(cells.viscosity, f))
        store(faces.drag_right, f, weight * load(cells.viscosity, f + 1))


@routine
def _freeze_ends(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Open ends let sound out, which a condition on ρ alone would reflect."""
    for end in setup.ends:
        if end.kind == PERIODIC:
            continue
        f, left = end.face, end.inward > 0
        (faces.inflow_left if left else faces.inflow_right)[f] = 0.0
        (faces.push_left if left else faces.push_right)[f] = 0.0
        (faces.drag_left if left else faces.drag_right)[f] = 0.0
        if end.kind == WALL:
            faces.friction[f], faces.rho_upwind[f] = math.inf, 0.0
        elif end.kind == FIXED:  # the incoming Riemann invariant is the ghost's
            faces.friction[f] *= 1 + end.impedance / setup.dx
        else:  # it has no slope
            sound = math.sqrt(setup.k * cells.pressure_slope[end.cell] / setup.tau)
            (faces.push_right if left else faces.push_left)[f] = 0.0
            (faces.drag_right if left else faces.drag_left)[f] = DIAGONAL * dt / setup.dx * sound


@routine
def freeze(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Fill the coefficients of the stage equation for a step of `dt`."""
    set_velocity_rises(setup, faces)
    set_density_rises(setup, cells)
    _predict_cells(setup, cells, faces, dt)
    _predict_ghosts(setup, cells, faces)
    set_viscosities(setup, cells, faces, dt)
    _freeze_faces(setup, cells, faces, dt)
    _freeze_ends(setup, cells, faces, dt)
