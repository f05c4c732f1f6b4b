"""From a case to a Problem: its fields on the mesh, checked."""

import math
from typing import Any, NamedTuple

import numpy as np

from apwb.cases import forcing
from apwb.cases.case import Case
from apwb.cases.fields import Field, Variables, evaluate, is_tabulated, sample
from apwb.cases.friction import friction_force
from apwb.cases.keys import PAPER, VOCABULARIES
from apwb.errors import CaseError
from apwb.physics.conventions import WaveSpeed
from apwb.physics.ends import End, sides
from apwb.physics.forcing import Source
from apwb.physics.friction import Friction
from apwb.physics.ghosts import fill_ghosts, ghost_rule
from apwb.physics.grid import Array, Grid, midpoints
from apwb.physics.interaction import Interaction
from apwb.physics.problem import Problem


class InitialState(NamedTuple):
    """Values at the centres, ghosts included, and the names that further formulas may use."""

    terrain: Array
    phi: Array
    rho: Array
    q: Array
    variable: Variables


def discretise(case: Case, t_start: float = 0.0) -> Problem:
    """Sample a case for a run from `t_start`, and refuse data that no scheme could run."""
    grid, boundary = case.grid, case.boundary_names
    z, phi, rho, q, variable = initial_state(case, grid)
    if not (rho.any() or t_start or "driven" in boundary or case.source is not None):
        key = VOCABULARIES[case.vocabulary].density
        nothing_flows_in = ", and no end or source brings any" * (case.vocabulary != PAPER)
        raise CaseError(f"{key}: zero everywhere{nothing_flows_in}")
    terms: dict[str, Any]
    if case.vocabulary == PAPER:
        terms = {"wave_speed": WaveSpeed.named(case.wave_speed), "step_rule": case.step_rule}
    else:
        terms = _physical_terms(case, grid, z, variable, (t_start, case.t_end))
    ends = {
        side: End(end)
        if isinstance(end, str)
        else End(
            "driven", *forcing.drive(end, side.name, height, case.model, (t_start, case.t_end))
        )
        for side, end, height in zip(sides(1), case.boundary, midpoints(z)[[0, -1]], strict=True)
    }
    rises = (_face_rises(case, phi),)
    return Problem(case.model, grid, ends, phi, rises, rho, q, case.cfl, case.dt, **terms)


def initial_state(case: Case, grid: Grid) -> InitialState:
    ghosts, words = ghost_rule(case.boundary_names, case.cells), VOCABULARIES[case.vocabulary]
    model = case.model
    z = terrain(case, grid)
    phi = _potential(case, z)
    known = {"x": grid.x_with_ghosts, words.terrain: z}

    def variable(name: str) -> Array:
        return known[name] if name in known else _equilibrium(case, phi, name)

    key, density = words.density, getattr(case, words.density)
    rho = known[key] = _sample(key, density, grid, variable)
    if is_tabulated(density) and np.shape(density) != rho.shape:
        for ghost, edge in ((0, 1), (-1, -2)):  # our own extension must not make a vacuum
            rho[ghost] = rho[ghost] if rho[ghost] > 0 else rho[edge]
    fill_ghosts(rho, ghosts)
    u = _sample("velocity", case.velocity, grid, variable)
    fill_ghosts(u, ghosts, odd=True)
    with np.errstate(all="ignore"):
        q = rho * u
        if not (rho.min() >= 0 and np.isfinite(model.pressure(rho) + q * u).all()):
            _require(np.isfinite(rho), grid, f"{key}: not finite")
            _require(rho >= 0, grid, f"{key}: negative")
            _require(np.isfinite(u), grid, "velocity: not finite")
            _require(np.isfinite(model.pressure(rho)), grid, f"{key}: ρ^γ overflows")
            _require(np.isfinite(q * u), grid, "velocity: ρu² overflows")
    return InitialState(z, phi, rho, q, variable)


def terrain(case: Case, grid: Grid) -> Array:
    """The case's `potential`, `height` or `bed` at the centres, ghosts included."""
    key = VOCABULARIES[case.vocabulary].terrain
    values = _sample(key, getattr(case, key), grid, lambda _: grid.x_with_ghosts)
    for side, ghost, edge in zip(case.boundary, (0, -1), (1, -2), strict=True):
        if side == "wall":
            values[ghost] = values[edge]
    _require(np.abs(values) < 1e200, grid, f"{key}: not finite, or beyond 1e200,")
    return values


def equilibrium(case: Case, ghosts: bool = False) -> Array:
    """The exact hydrostatic density, 1 where φ = 0, sampled at the cell centres."""
    rho = _equilibrium(case, _potential(case, terrain(case, case.grid)), "equilibrium")
    return rho if ghosts else rho[1:-1]


def discrete_equilibrium(case: Case, ghosts: bool = False) -> Array:
    """The density that `ap-wb` keeps at rest to round-off; within O(Δx²) of `equilibrium`."""
    rho = _equilibrium(case, _potential(case, terrain(case, case.grid)), "discrete_equilibrium")
    return rho if ghosts else rho[1:-1]


def _blamed(key: str, error: ValueError) -> CaseError:
    return CaseError(f"{key}: {str(error).removeprefix(f'{key}: ')}")


def _sample(key: str, field: Field, grid: Grid, variable: Variables) -> Array:
    try:
        return sample(field, grid, variable)
    except ValueError as error:
        raise _blamed(key, error) from error


def _require(holds: np.ndarray, grid: Grid, complaint: str) -> None:
    if holds.all():
        return
    inside = np.flatnonzero(~holds[1:-1])
    where = grid.x[inside[0]] if inside.size else grid.x_with_ghosts[np.argmin(holds)]
    ghost = "" if inside.size else ", the ghost cell just outside the domain"
    raise CaseError(f"{complaint} at x = {where:g}{ghost}")


def _potential(case: Case, terrain: Array) -> Array:
    return terrain if case.vocabulary == PAPER else -case.gravity * terrain


def _equilibrium(case: Case, phi: Array, name: str) -> Array:
    with np.errstate(all="ignore"):
        rho = getattr(case.model, name)(phi)
    if np.isfinite(rho).all():
        return rho
    if case.vocabulary != PAPER:
        raise CaseError(f"{name} overflows; measure heights from the lowest point")
    raise CaseError(
        f"{name} overflows, as potential/ε^(1−β) reaches {phi.max() / case.model.k:.3g}; "
        "subtract the potential's maximum from it, or raise epsilon or beta"
        + (", or use more cells" if name == "discrete_equilibrium" else "")
    )


def _face_rises(case: Case, phi: Array) -> Array:
    dphi = phi[1:] - phi[:-1]
    if case.boundary[0] == "periodic":
        if not math.isclose(dphi[0], dphi[-1]):
            _require_smooth_seam(case, phi, dphi)
        dphi[0] = dphi[-1] = 0.5 * (dphi[0] + dphi[-1])
    return dphi


def _require_smooth_seam(case: Case, phi: Array, dphi: Array) -> None:
    key = VOCABULARIES[case.vocabulary].terrain
    round_off = 1e-12 * np.abs(phi).max()
    # A table's ghosts are extrapolated, so its seam may be as kinked as its inside is.
    tabulated = is_tabulated(getattr(case, key))
    kinks = np.abs(np.diff(dphi[1:-1])).max(initial=0.0) if tabulated else 0.0
    if abs(dphi[0] - dphi[-1]) > 2.5 * kinks + 1e-3 * np.abs(dphi).max() + round_off:
        left, right = np.diff(terrain(case, case.grid))[[0, -1]] / case.grid.dx
        raise CaseError(
            f"{key}: a periodic boundary needs periodic gravity, but the slope is {left:.4g} "
            f"at the left end and {right:.4g} at the right"
        )


def _physical_terms(
    case: Case, grid: Grid, z: Array, variable: Variables, span: forcing.Span
) -> dict[str, Any]:
    return {
        "friction": _friction(case, grid, variable),
        "sources": _source(case, grid, variable, span),
        "interaction": _interaction(case, grid),
    }


def _source(case: Case, grid: Grid, variable: Variables, span: forcing.Span) -> tuple[Source, ...]:
    try:
        if case.source is None:
            return ()
        return (Source(np.ones(grid.shape), forcing.source(case.source, grid, variable, span)),)
    except ValueError as error:
        raise _blamed("source", error) from error


def _interaction(case: Case, grid: Grid) -> Interaction | None:
    if case.interaction is None:
        return None
    periodic = case.boundary[0] == "periodic"
    try:
        return Interaction(lambda x: evaluate(case.interaction, x, lambda _: x), grid, [periodic])
    except ValueError as error:
        raise _blamed("interaction", error) from error


def _friction(case: Case, grid: Grid, variable: Variables) -> Friction:
    """A face has the mean of its two cells, which costs no order where the coefficient jumps."""
    if case.friction is None:
        return Friction((np.zeros(grid.cells + 1),))
    law = {}
    for name, field in case.friction.items():
        key = f"friction: {name}"
        values = law[name] = _sample(key, field, grid, variable)
        for ghost, edge in ((0, 1), (-1, -2)):  # a coefficient need not be defined outside
            values[ghost] = values[ghost] if 0 < values[ghost] < np.inf else values[edge]
        if case.boundary[0] == "periodic":
            values[[0, -1]] = values[[-2, 1]]
        _require(np.isfinite(values), grid, f"{key}: not finite")
        _require(values >= 0, grid, f"{key}: negative")
    if "diameter" in law:
        _require(law["diameter"] > 0, grid, "friction: diameter: zero")
    with np.errstate(over="ignore"):
        coefficient, speed_power, density_power = friction_force(law, case.gravity)
    _require(coefficient < 1e200, grid, "friction: beyond 1e200")
    return Friction((midpoints(coefficient),), speed_power, density_power)
