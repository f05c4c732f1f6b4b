"""PyClaw and py-pde, set up for our problems."""

import contextlib
import logging
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
import pde

import apwb
from apwb.cases.sampling import discretise
from apwb.physics.grid import Array, midpoints

with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder):  # it opens a log file
    from clawpack import pyclaw, riemann

    logging.disable(logging.INFO)


class PyClaw:
    """The classic second-order solver with Roe's Fortran Riemann solver, for γ = 2.

    Gravity and friction are solved exactly, by Strang splitting. A smooth problem runs without a
    limiter, which is both cheaper and more accurate.
    """

    def __init__(self, case: apwb.Case, limited: bool, sources: bool) -> None:
        problem = discretise(case)
        self.solver = solver = pyclaw.ClawSolver1D(riemann.shallow_roe_with_efix_1D)
        solver.limiters = pyclaw.limiters.tvd.MC if limited else 0
        solver.max_steps = 10**9
        periodic = case.boundary[0] == "periodic"
        solver.all_bcs = pyclaw.BC.periodic if periodic else pyclaw.BC.extrap

        domain = pyclaw.Domain(pyclaw.Dimension(*case.domain, case.cells, name="x"))
        state = pyclaw.State(domain, 2)
        state.q[:] = problem.rho[1:-1], problem.q[1:-1]
        gravity = state.problem_data["grav"] = 2 / case.epsilon ** (2 * case.beta)
        fastest = (np.abs(problem.q / problem.rho) + np.sqrt(gravity * problem.rho)).max()
        solver.dt = solver.dt_initial = 0.8 * case.grid.dx / fastest
        drift, tau = midpoints(problem.dphi) / case.grid.dx, case.model.tau

        def relax(_: Any, state: Any, dt: float) -> None:
            terminal = state.q[0] * drift
            state.q[1] = terminal + (state.q[1] - terminal) * np.exp(-dt / tau)

        if sources:
            solver.step_source, solver.source_split = relax, 2
        self.solution = pyclaw.Solution(state, domain)
        solver.setup(self.solution)

    def run_to(self, t_end: float) -> Array:
        self.solver.evolve_to_time(self.solution, t_end)
        return self.solution.state.q[0]

    def take_steps(self, steps: int) -> None:
        wanted = self.solver.status["numsteps"] + steps
        while self.solver.status["numsteps"] < wanted:
            self.solver.evolve_to_time(self.solution)


def py_pde_porous_medium(case: apwb.Case) -> Callable[[], Array]:
    """A run of ρ_t = (ρ²)_xx between walls by py-pde's Numba stepper, compiled beforehand."""
    initial = discretise(case).rho[1:-1]
    state = pde.ScalarField(pde.CartesianGrid([case.domain], case.cells), initial)
    equation = pde.PDE({"rho": "laplace(rho**2)"}, bc={"derivative": 0})
    steps = np.ceil(case.t_end * 2 * initial.max() / (0.45 * case.grid.dx**2))
    stepper = pde.EulerSolver(equation, backend="numba").make_stepper(state, case.t_end / steps)

    def run() -> Array:
        state.data[:] = initial
        stepper(state, 0.0, case.t_end)
        return state.data

    run()
    return run
