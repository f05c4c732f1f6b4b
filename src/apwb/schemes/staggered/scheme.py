"""The Python side of the staggered scheme: from cell data to faces, and back."""

import math
from typing import Any

import numpy as np

from apwb.boundaries import BOUNDARIES
from apwb.grid import Array, midpoints
from apwb.problem import Problem
from apwb.schemes.base import Scheme
from apwb.schemes.kernel.packs import padded
from apwb.schemes.staggered.layout import WALL, Cells, End, Faces, Setup, minmod
from apwb.schemes.staggered.march import Progress, march
from apwb.schemes.staggered.tridiagonal import System
from apwb.schemes.staggered.update import Signal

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
        self._faces.dphi[:] = problem.dphi
        self._faces.u[:] = _velocity(midpoints(problem.rho), midpoints(problem.q), self._setup.dry)
        self.rho = self._cells.rho
        speed = np.abs(self._faces.u).max()
        self._progress = Progress(t, 0.0, 0.0, 0.0, self.rho.max(), speed, Signal(0.0, 0.0), 0)

    def advance(self, t_stop: float, max_steps: int) -> None:
        arrays = self._cells, self._faces, self._system
        self._progress, steps = march((self._setup, *arrays, self._progress, t_stop, max_steps))
        self.t, self.steps = self._progress.t, self.steps + steps
        if self.problem.dt and self._progress.retries:
            self.doubts["shortened"] = (
                f"some steps were made shorter than dt = {self.problem.dt:g}, "
                "because the flow would have crossed more than a cell"
            )
        if self.t < t_stop and steps < max_steps:
            raise self.breakdown()

    def fields(self) -> tuple[Array, Array]:
        return self.rho[1:-1].copy(), midpoints(self._faces.rho_upwind * self._faces.u)

    def expected_steps(self, t_end: float) -> float:
        if self.problem.dt:
            return super().expected_steps(t_end)
        # Flow in a closed domain comes to rest; elsewhere gravity may drive it for ever.
        grid = self.problem.grid
        drift = 0.0 if "wall" in self.problem.boundary else abs(self.problem.dphi.mean()) / grid.dx
        if self.problem.boundary == ("fixed", "fixed"):
            drift = 0.0
        return grid.cells + (t_end - self.t) * drift / grid.dx

    def save(self) -> Any:
        arrays = self._faces.u, self._faces.mass_passed, self._cells.rho_initial
        return self._setup.ends, [array.copy() for array in arrays], self._progress

    def restore(self, saved: Any) -> None:
        ends, arrays, progress = saved
        if ends == self._setup.ends:
            self._faces.u[:], self._faces.mass_passed[:], self._cells.rho_initial[:] = arrays
            self._progress = progress

    def likely_cause(self) -> str:
        return (
            "the implicit solve fails however short the step, so the data are beyond double "
            "precision; rescale the domain or the density, or use a shorter t_end"
        )


def _velocity(rho: Array, q: Array, dry: float) -> Array:
    return q / np.where(rho > dry, rho, np.inf)


def _setup(problem: Problem) -> Setup:
    model, cells = problem.model, problem.grid.cells
    unit = 2.0 ** math.floor(math.log2(problem.rho.max()))
    u = _velocity(problem.rho, problem.q, DRY * unit)
    ends = []
    for side, ghost, face, inward in zip(
        problem.boundary, (0, cells + 1), (0, cells), (1, -1), strict=True
    ):
        cell = ghost + inward
        # The ghost's velocity, carried to the end face if the data are smooth there.
        held = u[ghost] + 0.5 * minmod(u[cell] - u[ghost], u[cell + inward] - u[cell])
        held = float(held) if side == "fixed" else 0.0
        ends.append(End(BOUNDARIES.index(side), ghost, cell, face, inward, cells + 1 - cell, held))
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
