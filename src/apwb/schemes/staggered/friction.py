"""Quadratic friction, linearised in u. It is smooth in u at rest, where u(μ) is a square root."""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import (
    LANES,
    Pack,
    first_lanes,
    lane_max,
    larger,
    load,
    magnitude,
    spread,
    square_root,
    store,
)
from apwb.schemes.simd.powers import power
from apwb.schemes.staggered.layout import DIAGONAL, Cells, Faces, Progress, Setup
from apwb.schemes.staggered.tuning import FRICTION_TOLERANCE, NOISE


@routine
def friction_rate(setup: Setup, run: Progress) -> float:
    """The inverse of the time in which friction acts, where its coefficient is least."""
    rate = setup.least_friction / setup.tau
    if setup.quadratic:
        rate *= run.top_speed * max(run.top_rho, setup.dry) ** setup.density_power
    return rate


@inlined
def _draw_line(faces: Faces, f: int, coefficient: Pack, u: Pack, other_speed: Pack) -> None:
    """Replace c|u|u by its secant through `u` and a speed that the step may reach."""
    store(faces.resistance, f, coefficient * (magnitude(u) + other_speed))
    store(faces.offset, f, 0.0 - coefficient * other_speed * u)
    store(faces.friction_ramp, f, load(faces.friction_growth, f) * coefficient * magnitude(u) * u)


@routine
def linearise_friction(setup: Setup, cells: Cells, faces: Faces, dt: float) -> None:
    """About the present u. A tangent there would let gas at rest start off with no friction."""
    inertia, exponent = 2 * setup.tau / dt, setup.density_power
    for f in range(0, setup.cells + 1, LANES):
        u, coefficient = load(faces.u, f), load(faces.friction, f)
        if exponent != 0:
            left, right = load(cells.rho_half, f), load(cells.rho_half, f + 1)
            rho = larger(larger(0.5 * (left + right), load(faces.rho_upwind, f)), setup.dry)
            coefficient = coefficient * power(rho, exponent)
            change = (0.5 * ((left - load(cells.rho, f)) + (right - load(cells.rho, f + 1)))) / rho
            store(faces.friction_growth, f, exponent * change)
        store(faces.friction_now, f, coefficient)
        drive = magnitude(inertia * u - load(faces.force, f))
        reached = (
            2.0 * drive / (inertia + square_root(inertia * inertia + 4.0 * coefficient * drive))
        )
        _draw_line(faces, f, coefficient, u, reached)


@routine
def refine_friction(setup: Setup, faces: Faces, dt: float) -> bool:
    """Take Newton's next line, at the stages' mean velocity. Return whether the last one did."""
    inertia, misfit, flux = 2 * setup.tau / dt, spread(0.0), spread(0.0)
    for f in range(0, setup.cells + 1, LANES):
        u = (1 - DIAGONAL) * load(faces.u_first, f) + DIAGONAL * load(faces.u_second, f)
        coefficient, resistance = load(faces.friction_now, f), load(faces.resistance, f)
        speed, rho = magnitude(u), first_lanes(setup.cells + 1 - f, load(faces.rho_upwind, f), 0.0)
        residual = (coefficient * speed - resistance) * u - load(faces.offset, f)
        change = residual / (inertia + 2.0 * coefficient * speed)
        misfit, flux = larger(rho * magnitude(change), misfit), larger(rho * speed, flux)
        _draw_line(faces, f, coefficient, u, larger(speed, magnitude(load(faces.u_second, f))))
    round_off = NOISE * setup.rho_unit * math.sqrt(setup.k * setup.slope_unit / setup.tau)
    return lane_max(misfit) <= FRICTION_TOLERANCE * lane_max(flux) + round_off
