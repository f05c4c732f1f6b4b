"""A case on its mesh, as functions. Each model's own class does the work."""

from apwb.cases.case import Case
from apwb.cases.on_mesh.state import InitialState
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array, Grid
from apwb.physics.problem import Problem


def discretise(case: Case, t_start: float = 0.0) -> Problem:
    """Sample a case for a run from `t_start`, and refuse data that no scheme could run."""
    return case.problem(t_start)


def initial_state(case: Case, grid: Grid | None = None) -> InitialState:
    return case.initial_state(case.sampler(grid=grid))


def terrain(case: Case, grid: Grid | None = None) -> Array:
    """The case's `potential`, `height` or `bed` at the centres, ghosts included."""
    return case.sample_terrain(case.sampler(grid=grid))


def equilibrium(case: Case, ghosts: bool = False) -> Array:
    """The exact hydrostatic density, 1 where φ = 0, sampled at the cell centres."""
    rho = case.state_of_rest("equilibrium", terrain(case))
    return rho if ghosts else inside(rho)


def discrete_equilibrium(case: Case, ghosts: bool = False) -> Array:
    """The density that `ap-wb` keeps at rest to round-off; within O(Δx²) of `equilibrium`."""
    rho = case.state_of_rest("discrete_equilibrium", terrain(case))
    return rho if ghosts else inside(rho)
