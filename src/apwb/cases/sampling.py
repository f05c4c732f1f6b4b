"""From a case to a Problem: its fields on the mesh, checked."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from apwb.cases.fields import is_tabulated, sample
from apwb.errors import CaseError
from apwb.physics.boundaries import fill_ghosts, ghost_rule
from apwb.physics.grid import Array, Grid
from apwb.physics.problem import Problem

if TYPE_CHECKING:
    from apwb.cases.case import Case


def discretise(case: "Case") -> Problem:
    """Sample a case, and refuse data that no scheme could run."""
    grid, ghosts = case.grid, ghost_rule(case.boundary, case.cells)
    phi = _potential(case)

    def variable(name: str) -> Array:
        return grid.x_with_ghosts if name == "x" else _equilibrium(case, phi, name)

    rho, u = _sample(case, "density", variable), _sample(case, "velocity", variable)
    if is_tabulated(case.density) and np.shape(case.density) != rho.shape:
        for ghost, edge in ((0, 1), (-1, -2)):  # our own extension must not make a vacuum
            rho[ghost] = rho[ghost] if rho[ghost] > 0 else rho[edge]
    fill_ghosts(rho, ghosts)
    fill_ghosts(u, ghosts, odd=True)
    with np.errstate(all="ignore"):
        _require(np.isfinite(rho), grid, "density: not finite")
        _require(rho >= 0, grid, "density: negative")
        _require(np.isfinite(u), grid, "velocity: not finite")
        _require(np.isfinite(case.model.pressure(rho)), grid, "density: ρ^γ overflows")
        _require(np.isfinite(rho * u * u), grid, "velocity: ρu² overflows")
    if not rho.any():
        raise CaseError("density: zero everywhere")
    dphi = _face_rises(case, phi)
    return Problem(
        case.model, grid, case.boundary, ghosts, phi, dphi, rho, rho * u, case.cfl, case.dt
    )


def equilibrium(case: "Case", ghosts: bool = False) -> Array:
    """The exact hydrostatic density, 1 where φ = 0, sampled at the cell centres."""
    rho = _equilibrium(case, _potential(case), "equilibrium")
    return rho if ghosts else rho[1:-1]


def discrete_equilibrium(case: "Case", ghosts: bool = False) -> Array:
    """The density that `ap-wb` keeps at rest to round-off; within O(Δx²) of `equilibrium`."""
    rho = _equilibrium(case, _potential(case), "discrete_equilibrium")
    return rho if ghosts else rho[1:-1]


def _sample(case: "Case", key: str, variable: Callable[[str], Array]) -> Array:
    try:
        return sample(getattr(case, key), case.grid, variable)
    except ValueError as error:
        raise CaseError(f"{key}: {error}") from error


def _require(holds: np.ndarray, grid: Grid, complaint: str) -> None:
    if holds.all():
        return
    inside = np.flatnonzero(~holds[1:-1])
    where = grid.x[inside[0]] if inside.size else grid.x_with_ghosts[np.argmin(holds)]
    ghost = "" if inside.size else ", the ghost cell just outside the domain"
    raise CaseError(f"{complaint} at x = {where:g}{ghost}")


def _potential(case: "Case") -> Array:
    def only_x(name: str) -> Array:
        if name != "x":
            raise ValueError(f"cannot use '{name}', which is itself made from the potential")
        return case.grid.x_with_ghosts

    phi = _sample(case, "potential", only_x)
    for side, ghost, edge in zip(case.boundary, (0, -1), (1, -2), strict=True):
        if side == "wall":
            phi[ghost] = phi[edge]
    _require(np.abs(phi) < 1e200, case.grid, "potential: not finite, or beyond 1e200,")
    return phi


def _equilibrium(case: "Case", phi: Array, name: str) -> Array:
    with np.errstate(all="ignore"):
        rho = getattr(case.model, name)(phi)
    if not np.isfinite(rho).all():
        raise CaseError(
            f"{name} overflows, as potential/ε^(1−β) reaches {phi.max() / case.model.k:.3g}; "
            "subtract the potential's maximum from it, or raise epsilon or beta"
            + (", or use more cells" if name == "discrete_equilibrium" else "")
        )
    return rho


def _face_rises(case: "Case", phi: Array) -> Array:
    dphi = np.diff(phi)
    if case.boundary[0] != "periodic":
        return dphi
    round_off = 1e-12 * np.abs(phi).max()
    # A table's ghosts are extrapolated, so its seam may be as kinked as its inside is.
    kinks = np.abs(np.diff(dphi[1:-1])).max(initial=0.0) if is_tabulated(case.potential) else 0.0
    if abs(dphi[0] - dphi[-1]) > 2.5 * kinks + 1e-3 * np.abs(dphi).max() + round_off:
        left, right = dphi[[0, -1]] / case.grid.dx
        raise CaseError(
            f"potential: a periodic boundary needs periodic gravity, but the slope is {left:.4g} "
            f"at the left end and {right:.4g} at the right"
        )
    dphi[0] = dphi[-1] = 0.5 * (dphi[0] + dphi[-1])
    return dphi
