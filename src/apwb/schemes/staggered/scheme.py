"""The Python side of the staggered scheme: from cell data to faces, and back."""

import math
from typing import Any

import numpy as np

from apwb.physics.boundaries import BOUNDARIES
from apwb.physics.grid import Array, midpoints
from apwb.physics.model import velocity
from apwb.physics.problem import Problem
from apwb.schemes.base import Scheme
from apwb.schemes.simd.packs import padded
from apwb.schemes.staggered.layout import Cells, End, Faces, Setup
from apwb.schemes.staggered.march import Progress, march
from apwb.schemes.staggered.slopes import minmod
from apwb.schemes.staggered.tridiagonal import System

#: A cell is dry below this share of the largest initial density.
DRY = 1e-30


class Staggered(Scheme):
    """Second order, exactly balanced, non-negative, and free of the Δx² step limit."""

    handles_vacuum = True
    seconds_per_cell_step = 2e-8

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        self._setup = _setup(problem)
        self._cells = Cells(*(padded(problem.rho, self._setup.rho_unit) for _ in Cells._fields))
        zeros = np.zeros_like(problem.dphi)
        self._faces = Faces(*(padded(zeros, 0.0, aligned=0) for _ in Faces._fields))
        self._system = System(*(padded(zeros, 0.0, aligned=0) for _ in System._fields))
        self._cells.marked[:] = 0.0
        self._faces.dphi[:] = problem.dphi
        for end in self._setup.ends:
            self._faces.dphi[end.face] += end.impedance * end.held_velocity
        self._faces.u[:] = velocity(midpoints(problem.rho), midpoints(problem.q), self._setup.dry)
        self.rho = self._cells.rho
        speed = np.abs(self._faces.u).max()
        self._progress = Progress(
            t, 0.0, 0.0, 0.0, math.inf, self.rho.max(), speed, 0.0, 0.0, 0.0, 0
        )

    def advance(self, t_stop: float, max_steps: int) -> None:
        arrays = self._cells, self._faces, self._system
        progress, steps = march((self._setup, *arrays, self._progress, t_stop, max_steps))
        self._progress = Progress(*progress)
        self.t, self.steps = self._progress.t, self.steps + steps
        if self.problem.dt and self._progress.retries:
            self.doubts["shortened"] = (
                f"some steps were made shorter than dt = {self.problem.dt:g}, "
                "because the flow would have crossed more than a cell"
            )
        if self.t < t_stop and steps < max_steps:
            raise self.breakdown()

    def fields(self) -> tuple[Array, Array]:
        rho, u = self.rho[1:-1].copy(), self._faces.u
        # Beside a jump, the mean flux would credit a nearly empty cell with a huge velocity.
        most = rho * np.maximum(np.abs(u[:-1]), np.abs(u[1:]))
        return rho, np.clip(midpoints(self._faces.rho_upwind * u), -most, most)

    def kinetic_energy(self) -> Array:
        return self.rho[1:-1] * midpoints(self._faces.u**2) / 2

    def expected_steps(self, t_end: float) -> float:
        if self.problem.dt:
            return super().expected_steps(t_end)
        # Flow comes to rest against a wall; without one, gravity may drive it for ever.
        grid, span, tau = self.problem.grid, t_end - self.t, self.problem.model.tau
        if "wall" in self.problem.boundary or self.problem.boundary == ("fixed", "fixed"):
            return min(grid.cells, super().expected_steps(t_end))
        fall = abs(self.problem.dphi[1:].mean()) / grid.dx * span * min(1.0, span / tau)
        return grid.cells + fall / grid.dx

    def save(self) -> Any:
        arrays = [array.copy() for array in self._memory()]
        return self._surroundings(), self._setup.ends, arrays, self._progress

    def restore(self, saved: Any) -> None:
        surroundings, ends, arrays, progress = saved
        if surroundings == self._surroundings():
            for mine, stored in zip(self._memory(), arrays, strict=True):
                mine[:] = stored
            self._setup = self._setup._replace(ends=ends)
            self._progress = progress._replace(retries=0)

    def _memory(self) -> list[Array]:
        on_faces = self._faces.u, self._faces.dphi, self._faces.rho_carried, self._faces.mass_passed
        return [*on_faces, self._cells.rho_initial, self._cells.marked]

    def _surroundings(self) -> tuple[Any, ...]:
        """If these change, a continued run is a new problem, and starts from ρ and q alone."""
        problem, fixed = self.problem, np.array(self.problem.boundary) == "fixed"
        held = np.r_[problem.rho[[0, -1]][fixed], problem.q[[0, -1]][fixed]]
        return problem.model, problem.boundary, held.tobytes(), problem.dphi.tobytes()

    def likely_cause(self) -> str:
        return (
            "the implicit solve fails however short the step, so the data are beyond double "
            "precision; rescale the domain or the density, or use a shorter t_end"
        )


def _setup(problem: Problem) -> Setup:
    model, cells = problem.model, problem.grid.cells
    unit = 2.0 ** math.floor(math.log2(problem.rho.max()))
    u = velocity(problem.rho, problem.q, DRY * unit)
    ends = []
    for side, ghost, face, inward in zip(
        problem.boundary, (0, cells + 1), (0, cells), (1, -1), strict=True
    ):
        cell = ghost + inward
        # The ghost's velocity, carried to the end face if the data are smooth there.
        held = u[ghost] + 0.5 * minmod(u[cell] - u[ghost], u[cell + inward] - u[cell])
        sound = math.sqrt(model.k * model.pressure_slope(problem.rho[ghost]) / model.tau)
        fixed = (float(held), model.tau * sound) if side == "fixed" else (0.0, 0.0)
        indices = ghost, cell, face, inward, cells + 1 - cell
        ends.append(End(BOUNDARIES.index(side), *indices, *fixed))
    return Setup(
        cells=cells,
        dx=problem.grid.dx,
        tau=model.tau,
        k=model.k,
        gamma=model.gamma,
        cfl=problem.cfl,
        fixed_step=problem.dt or 0.0,
        rho_unit=unit,
        slope_unit=model.pressure_slope(unit),
        dry=DRY * unit,
        ends=(ends[0], ends[1]),
    )
