"""py-pde."""

from collections.abc import Callable
from functools import cache

import numpy as np

from apwb import Case
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array


@cache
def porous_medium(case: Case) -> Callable[[], Array]:
    """A run of ρ_t = Δρ² between walls by its Numba stepper, compiled beforehand."""
    import pde  # slow, and few races need it

    initial, axes = inside(case.problem().rho).T, case.grid.axes
    grid = pde.CartesianGrid([(axis.low, axis.high) for axis in axes], initial.shape)
    state = pde.ScalarField(grid, initial)
    equation = pde.PDE({"rho": "laplace(rho**2)"}, bc={"derivative": 0})
    longest_stable = 1 / (4 * initial.max() * sum(axis.width**-2 for axis in axes))
    dt = case.t_end / np.ceil(case.t_end / (0.9 * longest_stable))
    stepper = pde.EulerSolver(equation, backend="numba").make_stepper(state, dt)
    stepper(state, 0.0, dt)

    def run() -> Array:
        state.data[:] = initial
        stepper(state, 0.0, case.t_end)
        return state.data.T

    return run
