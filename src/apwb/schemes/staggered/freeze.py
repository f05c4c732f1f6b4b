"""The coefficients of the stage equation, frozen at the predicted half step."""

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
from apwb.schemes.staggered.boundaries import close_ends, fill_ghosts
from apwb.schemes.staggered.dispersion import cancel_dispersion
from apwb.schemes.staggered.layout import DIAGONAL, Cells, Faces, Progress, Setup
from apwb.schemes.staggered.tuning import (
    LEAST_MOVING,
    STIFFEST_ANSWER,
)
from apwb.schemes.staggered.viscosity import set_viscosities


@inlined
def _upwind_density(cells: Cells, f: int, heading: Pack, dry: float) -> Pack:
    """What flows through a face that heads this way. A dry cell closes it."""
    source = if_positive(heading, load(cells.rho_half, f), load(cells.rho_half, f + 1))
    rise = if_positive(heading, load(cells.rho_rise, f), 0.0 - load(cells.rho_rise, f + 1))
    return if_positive(source - dry, larger(source + 0.5 * rise, dry), 0.0)


@routine
def _freeze_faces(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    tau, k, dry, stage = setup.tau, setup.k, setup.dry, DIAGONAL * dt
    per_k, per_gamma, per_tau = 1 / k, 1 / setup.gamma, 1 / tau
    for f in range(0, setup.cells + 1, LANES):
        u, dphi, per_width = load(faces.u, f), load(faces.dphi, f), load(faces.per_width, f)
        left, right = larger(load(cells.rho_half, f), dry), larger(load(cells.rho_half, f + 1), dry)
        slope_left, slope_right = load(cells.pressure_slope, f), load(cells.pressure_slope, f + 1)
        dpsi = load(cells.enthalpy, f + 1) - load(cells.enthalpy, f)
        dmu = k * dpsi - dphi
        mean, per_dpsi, force = 0.5 * (left + right), 1.0 / dpsi, dmu * per_width
        upwind = _upwind_density(cells, f, tau * u - (0.5 * dt) * force, dry)
        store(faces.rho_upwind, f, upwind)
        store(faces.force, f, force)

        # ρ̃ = ΔP/Δψ keeps the pressure in conservation form. The bounds catch 0/0, and round-off.
        tilde = (right * slope_right - left * slope_left) * per_dpsi * per_gamma
        tilde = smaller(larger(tilde, smaller(left, right)), larger(left, right))

        # Where gravity rivals pressure, the force acts on the mass that really moves. Otherwise
        # gas could climb a step in φ without paying for it in kinetic energy.
        per_pressure = per_dpsi * per_k
        by_gravity = smaller(magnitude(dphi * per_pressure), 1.0)
        tilde = tilde + by_gravity * (larger(upwind, LEAST_MOVING * tilde) - tilde)

        # How ρ̃ (Δμ + friction Δx) answers to the density on either side, in units of k: by ρ̃ψ′
        # where the forces balance, and by P′ in a shock.
        friction = load(faces.resistance, f) * u + load(faces.offset, f)
        unbalanced = smaller(larger((dmu + friction * setup.dx) * per_pressure, 0.0), 1.0)
        driven = smaller(magnitude(dmu * per_pressure), 1.0)
        cap = STIFFEST_ANSWER * larger(slope_left, slope_right) / driven
        balanced = (1.0 - unbalanced) * tilde
        answer_left = smaller(slope_left * (unbalanced + balanced / left), cap)
        answer_right = smaller(slope_right * (unbalanced + balanced / right), cap)

        # Advection is weighted by mass, so that a wisp of fast gas cannot drag a dense face.
        per_mean, half_ratio = 1.0 / mean, (0.5 * dt) * per_width
        from_left = (load(faces.u, f - 1) + u) * (left * per_mean)
        to_right = (u + load(faces.u, f + 1)) * (right * per_mean)
        from_left, to_right = half_ratio * from_left, half_ratio * to_right
        advection = to_right * (load(cells.u_upwind, f + 1) - u)
        advection = advection - from_left * (load(cells.u_upwind, f) - u)
        weight, mobility = stage * per_width * per_mean, (stage * per_tau) * (tilde * per_mean)
        store(faces.advection, f, advection)
        store(faces.inflow_left, f, larger(from_left, 0.0))
        store(faces.inflow_right, f, larger(0.0 - to_right, 0.0))
        store(faces.mobility, f, mobility)
        stress = weight * (load(cells.stress, f + 1) - load(cells.stress, f))
        store(faces.known, f, u - DIAGONAL * advection - mobility * force + stress)
        store(faces.push_left, f, weight * (k * per_tau) * answer_left)
        store(faces.push_right, f, weight * (k * per_tau) * answer_right)
        store(faces.drag_left, f, weight * load(cells.viscosity, f))
        store(faces.drag_right, f, weight * load(cells.viscosity, f + 1))


@routine
def freeze(setup: Setup, cells: Cells, faces: Faces, dt: float, run: Progress) -> bool:
    """Fill the coefficients of the stage equation for a step of `dt`, after `predict`.

    Return whether u has a kink.
    """
    fill_ghosts(setup, cells, faces)
    cancel_dispersion(setup, cells, faces, dt, run)
    kinked = set_viscosities(setup, cells, faces, dt, run)
    _freeze_faces(setup, cells, faces, dt)
    close_ends(setup, cells, faces, dt)
    return kinked
