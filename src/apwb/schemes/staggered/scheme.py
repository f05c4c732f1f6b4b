"""The Python side of the staggered scheme: it feeds the kernel, and reads what comes back."""

import math
import zlib
from typing import Any

import numpy as np

from apwb.physics.grid import Array, midpoints
from apwb.physics.problem import Problem
from apwb.schemes.base import Scheme
from apwb.schemes.staggered.doubts import DOUBTS, UPSET_REST, drain_steps, slow_drain, upsets_rest
from apwb.schemes.staggered.layout import Progress
from apwb.schemes.staggered.march import NEEDS_POTENTIAL, STUCK, march
from apwb.schemes.staggered.setup import density_scales, fill_block, make_setup
from apwb.schemes.staggered.storage import Block, as_record
from apwb.schemes.staggered.timeline import Timeline
from apwb.schemes.staggered.tuning import (
    MOST_SAMPLES_AT_ENDS,
    MOST_SAMPLES_OF_SOURCE,
    SAMPLES_PER_CROSSING,
    SLOW_STEPS_PER_CELL,
)

#: The rows that outlive a step, besides ρ.
_REMEMBERED = ("u", "rho_carried", "mass_passed", "rho_initial")
#: Tells a state that another release saved, in another form, from one of ours.
_LAYOUT = zlib.crc32(repr((_REMEMBERED, list(Progress.__annotations__))).encode())
_UNFORCED = (np.array([0.0, math.inf]), np.zeros((2, 1)), np.ones(1))
_RECEIVED = ("mass_from_left", "mass_from_right", "mass_from_source")


class Staggered(Scheme):
    """Second order, exactly balanced, non-negative, and free of the Δx² step limit."""

    handles_vacuum = True
    handles_physical_units = True
    seconds_per_cell_step = 2e-8

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        self._block = Block(problem.grid.cells)
        setup = make_setup(problem, self._block.stride)
        fill_block(self._block, problem, setup)
        self.rho, self._u = self._block["rho"], self._block["u"]
        top, low, high = problem.rho.max(), self._u.min(), self._u.max()
        speed = max(high, -low)
        progress = Progress(t, top, speed, speed + self._sound(top), u_range=high - low)
        self._records = as_record(setup), as_record(progress)
        self._setup, self._progress = self._records[0][0], self._records[1][0]
        self._at_ends = self._source = None
        if setup.driven:
            given = [each for drive in problem.drives for each in drive]
            self._at_ends = Timeline(given, len(given), MOST_SAMPLES_AT_ENDS)
        if setup.has_source:
            self._source = Timeline([problem.source], setup.cells, MOST_SAMPLES_OF_SOURCE)
        if upsets_rest(problem):
            self.doubts["rest"] = UPSET_REST
        self._timelines = [each for each in (self._at_ends, self._source) if each]

    def advance(self, t_stop: float, max_steps: int) -> None:
        progress, interaction = self._progress, self.problem.interaction
        first_step = progress["steps"]
        last_step, status = first_step + max_steps, None
        while self.t < t_stop and progress["steps"] < last_step and status != STUCK:
            until = self._tabulate(t_stop) if self._timelines else t_stop
            tables = tuple(
                each.table if each else _UNFORCED for each in (self._at_ends, self._source)
            )
            arguments = self._records, self._block.values, tables, float(until), last_step
            status = march(*arguments)
            if interaction is not None:
                potential, rho_half = self._block["potential"], self._block["rho_half"][1:-1]
                while status == NEEDS_POTENTIAL:
                    potential[:] = interaction.potential(rho_half)
                    status = march(*arguments)
            self.t = float(progress["t"])
        self.steps += int(progress["steps"] - first_step)
        for field, doubt in DOUBTS.items():
            if progress[field] < math.inf:
                self.doubts[field] = doubt.format(t=progress[field])
        if self.problem.dt and progress["retries"]:
            self.doubts["shortened"] = (
                f"some steps were made shorter than dt = {self.problem.dt:g}, "
                "because the flow would have crossed more than a cell"
            )
        if status == STUCK:
            raise self.breakdown()

    def _tabulate(self, t_stop: float) -> float:
        """Renew the tables that have run out, and return how far all of them reach."""
        for timeline in self._timelines:
            if timeline.until <= self.t:
                rho = max(self._progress["top_rho"], self._progress["forced_rho"]) or 1.0
                finest = self.problem.grid.dx / self._sound(rho) / SAMPLES_PER_CROSSING
                timeline.cover(self.t, t_stop, finest, shared_range=timeline is self._source)
                self._progress["forced_rho"] = self._forced_density()
        if self._progress["top_rho"] == 0:  # so far the data gave no scale
            for name, value in density_scales(self.problem, self._progress["forced_rho"]).items():
                self._setup[name] = value
        return min(t_stop, *(timeline.until for timeline in self._timelines))

    def _sound(self, rho: float) -> float:
        model = self.problem.model
        return math.sqrt(model.k / model.tau * model.pressure_slope(rho))

    def _forced_density(self) -> float:
        """The largest density given, or that at which all the inflow would be sonic."""
        inflow, density = 0.0, 0.0
        if self._at_ends:
            low, high = self._at_ends.extremes
            inflow, density = max(high[0], -low[2], 0.0), max(high[1], high[3])
        if self._source:
            inflow += self.problem.grid.dx * self._source.extremes[1].clip(min=0).sum()
        return max(density, (inflow / self._sound(1.0)) ** (2 / (self.problem.model.gamma + 1)))

    def fields(self) -> tuple[Array, Array]:
        rho, speed = self.rho[1:-1].copy(), np.abs(self._u)
        # Beside a jump, the mean flux would credit a nearly empty cell with a huge velocity.
        most = rho * np.maximum(speed[:-1], speed[1:])
        flux = midpoints(self._block["rho_upwind"] * self._u)
        return rho, np.maximum(np.minimum(flux, most), -most)

    def kinetic_energy(self) -> Array:
        return self.rho[1:-1] * midpoints(self._u**2) / 2

    def mass_received(self) -> tuple[float, float, float]:
        left, right, source = (float(self._progress[name]) for name in _RECEIVED)
        return left, right, source

    def expected_steps(self, t_end: float) -> float:
        problem, span = self.problem, t_end - self.t
        if problem.dt:
            return span / problem.dt
        draining = drain_steps(problem, span)
        if draining > SLOW_STEPS_PER_CELL * problem.grid.cells:
            self.doubts["drain"] = slow_drain(draining)
        crossed = span * float(self._progress["top_signal"]) / problem.grid.dx
        steps = min(problem.grid.cells, crossed) + draining
        # Flow comes to rest against a wall; without one, gravity may drive it for ever.
        if problem.friction or "wall" in problem.boundary or problem.boundary == ("fixed",) * 2:
            return steps
        drift = abs(problem.dphi[1:].sum()) / problem.grid.cells / problem.grid.dx
        return steps + drift * span * min(1.0, span / problem.model.tau) / problem.grid.dx

    def save(self) -> dict[str, Array]:
        rows = {name: self._block[name].copy() for name in self._remembered()}
        return rows | {
            "progress": self._records[1].view(float).copy(),
            "rho_unit": np.array([self._setup["rho_unit"]]),
            "held": np.array([self._setup[side]["held_velocity"] for side in ("left", "right")]),
            "extremes": np.concatenate([[], *(each.extremes.ravel() for each in self._timelines)]),
            "surroundings": self._surroundings(),
        }

    def restore(self, saved: Any) -> None:
        then, now = saved.get("surroundings", ()), self._surroundings()
        # Another processor may have sampled the same case a few last places apart.
        if len(then) != len(now) or not np.allclose(then, now, rtol=1e-9, atol=1e-13):
            return
        for name in self._remembered():
            self._block[name][:] = saved[name]
        fresh = self._records[1].copy()[0]
        self._records[1].view(float)[:] = saved["progress"]
        for name in ("retries", *_RECEIVED, *DOUBTS):
            self._progress[name] = fresh[name]
        for name, value in density_scales(self.problem, saved["rho_unit"][0]).items():
            self._setup[name] = value
        self._setup["left"]["held_velocity"], self._setup["right"]["held_velocity"] = saved["held"]
        extremes = saved["extremes"]
        for timeline in self._timelines:
            mine, extremes = np.split(extremes, [timeline.extremes.size])
            timeline.extremes[:] = mine.reshape(2, -1)

    def _remembered(self) -> tuple[str, ...]:
        friction = ("resistance", "offset") if self._setup["quadratic"] else ()
        return _REMEMBERED + friction + (("last_potential",) if self._setup["interacts"] else ())

    def _surroundings(self) -> Array:
        """If these change, a continued run is a new problem, and starts from ρ and q alone."""
        problem, setup = self.problem, self._setup
        facts = [
            setup[name] for name in ("tau", "k", "gamma", "quadratic", "has_source", "interacts")
        ]
        for side, ghost in zip(("left", "right"), (0, -1), strict=True):
            fixed = problem.boundary[ghost] == "fixed"
            facts += [setup[side]["kind"], fixed * problem.rho[ghost], fixed * problem.q[ghost]]
        forcings = (
            each for each in (*problem.drives[0], *problem.drives[1], problem.source) if each
        )
        given = [each.at(np.array([self.t])).ravel() for each in forcings]
        friction = problem.friction.coefficient if problem.friction else ()
        kernel = problem.interaction.weights if problem.interaction else ()
        gravity = problem.dphi / (np.abs(problem.phi).max() or 1.0)
        scale = [_LAYOUT % 2**20, np.abs(problem.phi).max()]
        return np.concatenate([scale, facts, gravity, friction, kernel, *given])

    def likely_cause(self) -> str:
        return (
            "the implicit solve fails however short the step, so the data are beyond double "
            "precision; rescale the domain or the density, or use a shorter t_end"
        )
