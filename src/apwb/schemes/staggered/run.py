"""What the twin and the kernel share as schemes: the forcing, the doubts and the files."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.physics.problem import Problem
from apwb.physics.rest import upsets_rest
from apwb.schemes.staggered import doubts, saving
from apwb.schemes.staggered.attraction import Attraction
from apwb.schemes.staggered.forcing import read_given
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.medium import set_scale, sonic_density, sound_at
from apwb.schemes.staggered.records import End
from apwb.schemes.staggered.state import StaggeredState

#: A forcing is sampled this often while sound crosses a cell.
SAMPLES_PER_CROSSING = 2.0


class StaggeredRun(StaggeredState):
    """A subclass lays out the arrays, and takes the steps in `march`."""

    def __init__(self, problem: Problem, t: float, layout: Layout, rows: Any) -> None:
        super().__init__(problem, t, layout, rows)
        if problem.interaction:
            self.attraction = Attraction(problem, layout)
            self.attraction.update(self.setup, self.progress, rows.rho, rows.potential)
        self.unsurveyed = True
        if upsets_rest(problem):
            self.doubts["rest"] = doubts.UPSET_REST

    def march(self, t_stop: float, last_step: float) -> bool:
        """Step until `t_stop`, or until the count of steps is `last_step`. False if it is stuck."""
        raise NotImplementedError

    def advance(self, t_stop: float, max_steps: int) -> None:
        progress, going = self.progress, True
        first_step = progress.steps
        while going and self.t < t_stop and progress.steps < first_step + max_steps:
            reach = self._tabulate(t_stop)
            if self.unsurveyed:
                read_given(self.at_ends.table, self.t, self.t, self.given)
            going = self.march(reach, first_step + max_steps)
            self.t, self.unsurveyed = float(progress.t), False
        self.steps += int(progress.steps - first_step)
        self._note_doubts()
        if not going:
            raise self.breakdown()

    def attract(self) -> None:
        """Take the interaction's potential at the predicted density."""
        if not self.progress.failures:
            self.rows.last_potential[...] = self.rows.potential
        self.attraction.update(self.setup, self.progress, self.rows.half, self.rows.potential)

    def _tabulate(self, t_stop: float) -> float:
        """Renew the tables that have run out, and return how far all of them reach."""
        for timeline in (self.at_ends, self.sources):
            if timeline.until <= self.t:
                top = self.rows.rho[self.layout.inside].max()
                rho = max(top, self.progress.forced_rho) or 1.0
                crossing = min(self.problem.grid.spacing) / sound_at(self.setup, rho)
                timeline.cover(self.t, t_stop, crossing / SAMPLES_PER_CROSSING)
                self.progress.forced_rho = self._forced_density()
                if top == 0:  # so far the data gave no scale
                    set_scale(self.setup, self.problem.model, self.progress.forced_rho)
        return float(min(t_stop, self.at_ends.until, self.sources.until))

    def _forced_density(self) -> float:
        """The largest density given, or that at which all the inflow would be sonic."""
        inflow, density, grid = 0.0, 0.0, self.problem.grid
        if self.at_ends.until > self.t and self.at_ends.forcings and len(self.ends):
            fluxes = self.at_ends.extremes[:, self.ends["flux_column"]]
            inflow = max((fluxes * self.ends["inward"]).max(), 0.0)
            density = self.at_ends.extremes[1, self.ends["density_column"]].max()
        if self.sources.until > self.t and self.sources.forcings:
            gain = np.maximum(*(self.source_field(each) for each in self.sources.extremes)).clip(0)
            inflow += max(
                gain.sum(-1 - k).max() * grid.spacing[k] for k in self.problem.varying_axes
            )
        return max(density, float(sonic_density(self.setup, inflow)))

    def source_field(self, rates: Array) -> Array:
        """The source in each cell, from a value for each column of the sources' table."""
        (cells, columns, weights), grid = self.source_terms, self.problem.grid
        total = np.bincount(cells, weights * rates[columns], grid.size)
        return total.reshape(grid.shape).astype(float, copy=False)

    def _note_doubts(self) -> None:
        problem, progress = self.problem, self.progress
        for field, doubt in doubts.DOUBTS.items():
            t = getattr(progress, field, math.inf)
            if len(self.ends) and field in End.__annotations__:
                t = self.ends[field].min()
            if t < math.inf:
                self.doubts[field] = doubt.format(t=t)
        if problem.dt and progress.retries:
            self.doubts["shortened"] = doubts.SHORTENED.format(dt=problem.dt)
        if problem.friction and "extrapolate" in problem.boundary and "rest" not in self.doubts:
            fed = self.ends["fed"].sum() / self.setup.volume
            if fed and fed > doubts.FED_SHARE * self.rows.rho[self.layout.inside].sum():
                self.doubts["rest"] = doubts.FED_FLOOD.format(t=self.t)

    def save(self) -> Mapping[str, Array]:
        return saving.save(self)

    def restore(self, saved: Mapping[str, Array]) -> None:
        self.unsurveyed = not saving.restore(self, saved)

    def likely_cause(self) -> str:
        return (
            "the implicit solve fails however short the step, so the data are beyond double "
            "precision; rescale the domain or the density, or use a shorter t_end"
        )
