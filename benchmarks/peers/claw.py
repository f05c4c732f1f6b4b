"""PyClaw."""

import contextlib
import logging
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from apwb import Case, Problem
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array, midpoints
from benchmarks.races.channels import RHO, Given, Q

with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder):  # it opens a log file
    from clawpack import pyclaw, riemann

    logging.disable(logging.INFO)


class PyClaw:
    """The classic second-order solver with a Fortran Riemann solver, for γ = 2.

    A smooth problem runs without a limiter, which is both cheaper and more accurate.
    """

    def __init__(self, problem: Problem, limited: bool, waves: Any = None) -> None:
        self.problem, grid = problem, problem.grid
        self.solver = solver = pyclaw.ClawSolver1D(waves or riemann.shallow_roe_with_efix_1D)
        solver.limiters = pyclaw.limiters.tvd.MC if limited else 0
        solver.max_steps, solver.source_split = 10**9, 2  # Strang's splitting
        periodic = problem.boundary[0] == "periodic"
        solver.all_bcs = pyclaw.BC.periodic if periodic else pyclaw.BC.extrap

        domain = pyclaw.Domain(pyclaw.Dimension(grid.left, grid.right, grid.cells, name="x"))
        self.state = state = pyclaw.State(domain, 2, 1 if waves else 0)
        state.q[:] = problem.rho[1:-1], problem.q[1:-1]
        gravity = state.problem_data["grav"] = 2 * problem.model.k / problem.model.tau
        fastest = (np.abs(problem.q / problem.rho) + np.sqrt(gravity * problem.rho)).max()
        solver.dt = solver.dt_initial = 0.8 * grid.dx / fastest
        self.add_terms()
        self.solution = pyclaw.Solution(state, domain)
        solver.setup(self.solution)

    def add_terms(self) -> None:
        """Whatever there is besides the flux: nothing here."""

    def run_to(self, t_end: float) -> Array:
        self.solver.evolve_to_time(self.solution, t_end)
        return self.state.q[RHO]

    def take_steps(self, steps: int) -> None:
        wanted = self.solver.status["numsteps"] + steps
        while self.solver.status["numsteps"] < wanted:
            self.solver.evolve_to_time(self.solution)


class RelaxingPyClaw(PyClaw):
    """With the paper's gravity and friction, split off and solved exactly."""

    def add_terms(self) -> None:
        drift, tau = midpoints(self.problem.rises[0]) / self.problem.grid.dx, self.problem.model.tau

        def relax(_: Any, state: Any, dt: float) -> None:
            terminal = state.q[RHO] * drift
            state.q[Q] = terminal + (state.q[Q] - terminal) * np.exp(-dt / tau)

        self.solver.step_source = relax


class ChannelPyClaw(PyClaw):
    """With the bed in the f-waves, quadratic friction split off, and ends of second order."""

    def __init__(self, problem: Problem, ends: tuple[Given, Given]) -> None:
        assert problem.friction is not None
        self.ends = ends
        self.drag = float(problem.friction.coefficients[0][0])
        self.power = problem.friction.density_power - 1
        waves = riemann.shallow_bathymetry_fwave_1D if problem.rises[0].any() else None
        super().__init__(problem, limited=False, waves=waves)

    def slowed(self, rho: Any, q: Any, dt: float) -> Any:
        """The exact solution of q_t = −c ρ^(b−1) |q| q."""
        return q / (1 + dt * self.drag * abs(q) * rho**self.power)

    def add_terms(self) -> None:
        def friction(_: Any, state: Any, dt: float) -> None:
            state.q[Q] = self.slowed(state.q[RHO], state.q[Q], dt)

        solver = self.solver
        solver.step_source, solver.all_bcs = friction, pyclaw.BC.custom
        solver.user_bc_lower = partial(self.fill_ghosts, self.ends[0], 1)
        solver.user_bc_upper = partial(self.fill_ghosts, self.ends[1], -1)
        if self.state.aux is not None:
            bed = -self.problem.phi / self.state.problem_data["grav"]
            self.state.aux[0] = bed[1:-1]
            self.state.problem_data |= {"dry_tolerance": 1e-3, "sea_level": 0.0}
            solver.fwave, solver.num_waves, solver.num_eqn = True, 2, 2

            def whole_bed(_: Any, __: Any, ___: float, q: Array, aux: Array, ghosts: int) -> None:
                aux[0, :ghosts], aux[0, -ghosts:] = bed[0], bed[-1]

            solver.aux_bc_lower[0] = solver.aux_bc_upper[0] = pyclaw.BC.custom
            solver.user_aux_bc_lower = solver.user_aux_bc_upper = whole_bed

    def fill_ghosts(self, given: Given, inward: int, *arguments: Any) -> None:
        """Reflect the given field about its value at the face, and extrapolate the other.

        With no limiter, only the inner of the two ghosts counts.
        """
        _, _, t, cells, _, _ = arguments
        outer, ghost, edge, inner = (0, 1, 2, 3) if inward > 0 else (-1, -2, -3, -4)
        rho, q = (2 * cells[row, edge] - cells[row, inner] for row in (RHO, Q))
        if given.row == RHO:
            rho = 2 * given.at(t) - cells[RHO, edge]
        else:
            # The cells have had half a step of friction, and the end must too, to keep the order.
            at_face = self.slowed((rho + cells[RHO, edge]) / 2, given.at(t), self.solver.dt / 2)
            q = 2 * at_face - cells[Q, edge]
        cells[RHO, ghost] = cells[RHO, outer] = rho
        cells[Q, ghost] = cells[Q, outer] = q


def plane(case: Case, method: str, field: int = 0) -> Callable[[], Array]:
    """Water on a flat bed, as in PyClaw's radial dam break. It gives ρ, or q for `field` 1.

    The `method` is "split" or "unsplit", which are of second order, or "WENO", of fifth.
    """
    problem = case.problem()
    if method == "WENO":
        solver = pyclaw.SharpClawSolver2D(riemann.shallow_roe_with_efix_2D)
    else:
        solver = pyclaw.ClawSolver2D(riemann.shallow_roe_with_efix_2D)
        solver.limiters = pyclaw.limiters.tvd.MC  # on the vortex too, it is better than none
        solver.dimensional_split, solver.transverse_waves = method == "split", 2
    solver.max_steps = 10**9
    solver.all_bcs = {"wall": pyclaw.BC.wall, "extrapolate": pyclaw.BC.extrap}[problem.boundary[0]]
    axes = zip(problem.grid.axes, "xy", strict=True)
    domain = pyclaw.Domain([pyclaw.Dimension(a.low, a.high, a.cells, name=n) for a, n in axes])
    state = pyclaw.State(domain, 3)
    state.q[:] = [inside(field).T for field in (problem.rho, *problem.momenta)]
    gravity = state.problem_data["grav"] = 2 * problem.model.k / problem.model.tau
    fastest = np.abs(problem.q / problem.rho).max() + np.sqrt(gravity * problem.rho.max())
    solver.dt = solver.dt_initial = 0.8 * min(problem.grid.spacing) / fastest
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)

    def run() -> Array:
        solver.evolve_to_time(solution, case.t_end)
        return state.q[1:].transpose(0, 2, 1) if field else state.q[RHO].T

    return run
