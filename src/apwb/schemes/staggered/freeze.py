"""The explicit half of a step: predict ρ at t + Δt/2 and freeze every coefficient there."""

import math

from apwb.schemes.kernel.compiler import inlined, routine
from apwb.schemes.kernel.packs import (
    LANES,
    Pack,
    if_positive,
    larger,
    load,
    magnitude,
    smaller,
    square_root,
    store,
)
from apwb.schemes.kernel.powers import TINY, exp2, log2
from apwb.schemes.staggered.layout import (
    DIAGONAL,
    EXTRAPOLATE,
    FIXED,
    PERIODIC,
    WALL,
    Cells,
    Faces,
    Setup,
    copy_to_ghosts,
    limited,
    minmod,
)

# Viscosity at a jump in u is ρ (LINEAR·c + QUADRATIC·compression) Δx.
LINEAR_VISCOSITY = 0.5
QUADRATIC_VISCOSITY = 1.0
# Below this relative jump in ρ, the mean is closer to ΔP/Δψ than the rounded quotient is.
NEARLY_EQUAL = 1e-5


@inlined
def _thermodynamics(rho: Pack, setup: Setup) -> tuple[Pack, Pack]:
    """ψ, measured from its value at `rho_unit`, and P′. One formula serves γ = 1 too."""
    exponent = max(setup.gamma - 1, 1e-30)
    ratio, excess = exp2(exponent * log2(larger(rho, setup.dry) * (1 / setup.rho_unit)))
    return excess * (setup.slope_unit / exponent), ratio * setup.slope_unit


@routine
def _velocity_rises(setup: Setup, faces: Faces) -> None:
    u, last = faces.u, setup.cells
    for f in range(1, last, LANES):
        store(faces.u_rise, f, limited(load(u, f) - load(u, f - 1), load(u, f + 1) - load(u, f)))
    for end in setup.ends:
        inner = end.inward * (u[end.face + end.inward] - u[end.face])
        outer = inner  # a wall mirrors the rise, and an open end continues it
        if end.kind == PERIODIC:
            inner, outer = u[1] - u[0], u[last] - u[last - 1]
        elif end.kind != WALL:
            outer = end.inward * (u[end.face + 2 * end.inward] - u[end.face + end.inward])
        faces.u_rise[end.face] = limited(outer, inner)


@routine
def _predict_cells(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    ratio, stiffness = dt / setup.dx, setup.k / setup.tau
    for j in range(1, setup.cells + 1, LANES):
        rho, u_left, u_right = load(cells.rho, j), load(faces.u, j - 1), load(faces.u, j)
        rise = limited(rho - load(cells.rho, j - 1), load(cells.rho, j + 1) - rho)
        u_mean, jump = 0.5 * (u_left + u_right), u_right - u_left
        half = larger(rho - 0.5 * ratio * (u_mean * rise + rho * jump), 0.25 * rho)  # Hancock
        enthalpy, slope = _thermodynamics(half, setup)
        store(cells.rho_rise, j, rise)
        store(cells.rho_half, j, half)
        store(cells.enthalpy, j, enthalpy)
        store(cells.pressure_slope, j, slope)

        rise_left, rise_right = load(faces.u_rise, j - 1), load(faces.u_rise, j)
        from_left = u_left + 0.5 * (1.0 - ratio * u_mean) * rise_left
        from_right = u_right - 0.5 * (1.0 + ratio * u_mean) * rise_right
        store(cells.u_upwind, j, if_positive(u_mean, from_left, from_right))

        # The share of the jump that the slopes do not explain: O(Δx²) if smooth, 1 at a shock.
        explained = smaller(magnitude(rise_left), magnitude(rise_right))
        rough = larger(1.0 - explained / larger(magnitude(jump), TINY), 0.0)
        speed = LINEAR_VISCOSITY * square_root(stiffness * slope)
        store(cells.viscosity, j, rough * half * (speed - QUADRATIC_VISCOSITY * smaller(jump, 0.0)))


@routine
def _predict_ghosts(setup: Setup, cells: Cells, faces: Faces) -> None:
    for values in (
        cells.rho_rise,
        cells.rho_half,
        cells.enthalpy,
        cells.pressure_slope,
        cells.viscosity,
        cells.u_upwind,
    ):
        copy_to_ghosts(values, setup)
    for end in setup.ends:
        if end.kind == PERIODIC:
            continue
        ghost, rho = end.ghost, cells.rho
        cells.rho_rise[ghost], cells.u_upwind[ghost] = 0.0, faces.u[end.face]
        if end.kind == FIXED:
            outer, inner = rho[end.cell] - rho[ghost], rho[end.cell + end.inward] - rho[end.cell]
            cells.rho_rise[ghost] = end.inward * minmod(outer, inner)
            cells.rho_half[ghost] = rho[ghost]
            cells.enthalpy[ghost], cells.pressure_slope[ghost] = _thermodynamics(rho[ghost], setup)
            if end.inward * faces.u[end.face] > 0:
                cells.u_upwind[ghost] = end.held_velocity


@inlined
def cell_velocities(setup: Setup, faces: Faces, f: int) -> tuple[Pack, Pack]:
    """Mean velocities in the cells on the left and right of the faces from `f` on."""
    u = load(faces.u, f)
    return 0.5 * (load(faces.u, f - 1) + u), 0.5 * (u + load(faces.u, f + 1))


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

        # How ρ̃ (Δμ + u Δx) answers to the density on either side, in units of k: by ρ̃ψ′ where
        # the forces balance, and by P′ in a shock. The cap lets a nearly empty cell fill.
        unbalanced = smaller(larger((dmu + u * dx) * per_dpsi * (1 / k), 0.0), 1.0)
        driven = smaller(magnitude(dmu * per_dpsi) * (1 / k), 1.0)
        cap = 2.0 * larger(slope_left, slope_right) / driven
        balanced = (1.0 - unbalanced) * tilde
        answer_left = smaller(slope_left * (unbalanced + balanced / left), cap)
        answer_right = smaller(slope_right * (unbalanced + balanced / right), cap)

        # Upwind by the sign of the velocity at the half step. A dry cell closes the face.
        heading = tau * u - (0.5 * dt / dx) * dmu
        from_left = half_left + 0.5 * load(cells.rho_rise, f)
        from_right = half_right - 0.5 * load(cells.rho_rise, f + 1)
        wet = if_positive(heading, half_left, half_right) - setup.dry
        upwind = larger(if_positive(heading, from_left, from_right), 0.0)
        store(faces.rho_upwind, f, if_positive(wet, upwind, 0.0))

        u_left, u_right = cell_velocities(setup, faces, f)
        advection = u_right * (load(cells.u_upwind, f + 1) - u)
        advection = (dt / dx) * (advection - u_left * (load(cells.u_upwind, f) - u))
        weight = (stage / dx) / mean
        friction = weight * tilde * (dx / tau)
        store(faces.advection, f, advection)
        store(faces.friction, f, if_positive(wet, friction, math.inf))
        store(faces.known, f, u - DIAGONAL * advection - friction * dmu * (1 / dx))
        store(faces.push_left, f, weight * (k / tau) * answer_left)
        store(faces.push_right, f, weight * (k / tau) * answer_right)
        store(faces.drag_left, f, weight * load(cells.viscosity, f))
        store(faces.drag_right, f, weight * load(cells.viscosity, f + 1))


@routine
def _freeze_ends(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    for end in setup.ends:
        f = end.face
        push_out, push_in = faces.push_left, faces.push_right
        drag_out, drag_in = faces.drag_left, faces.drag_right
        if end.inward < 0:
            push_out, push_in, drag_out, drag_in = push_in, push_out, drag_in, drag_out
        slope = max(cells.pressure_slope[end.ghost], cells.pressure_slope[end.cell])
        # A drag of ρc on the end face lets sound out, where ρ alone would reflect it.
        absorbing = DIAGONAL * dt / setup.dx * math.sqrt(setup.k * slope / setup.tau)
        if end.kind == WALL:
            faces.friction[f], faces.rho_upwind[f] = math.inf, 0.0
        elif end.kind == EXTRAPOLATE:
            push_out[f], push_in[f], drag_out[f], drag_in[f] = 0.0, 0.0, 0.0, absorbing
        elif end.kind == FIXED:
            push_out[f], drag_out[f] = 0.0, absorbing
            faces.known[f] += absorbing * end.held_velocity


@routine
def freeze(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """Fill the coefficients of the stage equation for a step of `dt`."""
    _velocity_rises(setup, faces)
    _predict_cells(setup, cells, faces, dt)
    _predict_ghosts(setup, cells, faces)
    _freeze_faces(setup, cells, faces, dt)
    _freeze_ends(setup, cells, faces, dt)
