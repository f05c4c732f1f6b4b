"""The arrays and records of a run, and what a result reads from them."""

from typing import Any

import numpy as np

from apwb.memory import give_back
from apwb.physics.ghosts import padded
from apwb.physics.grid import Array, bands
from apwb.physics.problem import Problem
from apwb.physics.timeline import Timeline
from apwb.schemes.base import Scheme
from apwb.schemes.staggered.fields import KEPT, STEP, living
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.medium import thermodynamics
from apwb.schemes.staggered.sides import given_at_ends, open_faces
from apwb.schemes.staggered.start import fill_rows, make_progress, make_setup

#: A forcing is sampled at most this often between two snapshots.
MOST_SAMPLES_AT_ENDS, MOST_SAMPLES_OF_SOURCES = 2**17, 2**12
#: The size from which the arrays that only a step needs are worth freeing.
MANY_CELLS = 10_000


class StaggeredState(Scheme):
    dimensions = (1, 2)
    handles_vacuum = True
    handles_physical_units = True
    handles_solids = True

    def __init__(self, problem: Problem, t: float, layout: Layout, rows: Any) -> None:
        super().__init__(problem, t)
        self.layout, self.rows = layout, rows
        self.setup = make_setup(problem)
        self.progress = make_progress(problem, self.setup, t)
        fill_rows(rows, problem, layout, self.setup)
        self.at_ends = Timeline(given_at_ends(problem), t, MOST_SAMPLES_AT_ENDS)
        self.sources = Timeline([each.rate for each in problem.sources], t, MOST_SAMPLES_OF_SOURCES)
        self.source_terms = self.sources.terms(
            [each.pattern for each in problem.sources], problem.grid
        )
        self.ends = open_faces(problem, layout, self.at_ends, self.setup.dry)
        self.given = np.zeros((3, self.at_ends.columns))
        layout.put_cells(rows.sound2, thermodynamics(self.setup, rows.rho[layout.inside])[1])

    @property
    def rho(self) -> Array:
        """The density, with one layer of ghosts."""
        return padded(self.rows.rho[self.layout.inside], self.problem.ends)

    def fields(self) -> tuple[Array, Array]:
        rho = self.rows.rho[self.layout.inside].copy()
        q = np.empty((rho.ndim, *rho.shape))
        for axis in range(rho.ndim):
            u, flux = (
                self.layout.around_cells(f[axis], axis) for f in (self.rows.u, self.rows.flux)
            )
            for band in bands(rho):
                # Beside a jump, the mean flux would credit a nearly empty cell with a huge speed.
                most = rho[band] * np.maximum(np.abs(u[0][band]), np.abs(u[1][band]))
                mean = 0.5 * (flux[0][band] + flux[1][band])
                np.maximum(np.minimum(mean, most), -most, out=q[axis][band])
        return rho, q[0] if rho.ndim == 1 else q

    def kinetic_energy(self) -> Array:
        rho = self.rows.rho[self.layout.inside]
        energy = np.zeros(rho.shape)
        for axis in range(rho.ndim):
            low, high = self.layout.around_cells(self.rows.u[axis], axis)
            for band in bands(rho):
                energy[band] += 0.25 * rho[band] * (low[band] ** 2 + high[band] ** 2)
        return energy

    def retire(self) -> None:
        """The result's copies of the state then add nothing to the run's peak of memory."""
        for name in living(KEPT, STEP) if self.layout.size > MANY_CELLS else ():
            give_back(getattr(self.rows, name))

    def mass_received(self) -> tuple[float, ...]:
        sides = [0.0] * 2 * self.problem.grid.ndim
        if len(self.ends):
            sides = np.bincount(self.ends["side"], self.ends["received"], len(sides)).tolist()
        return *sides[:2], float(self.progress.mass_from_source), *sides[2:]
