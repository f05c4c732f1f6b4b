"""`staggered` on two axes: it puts each step together from compiled passes."""

from functools import cached_property
from types import SimpleNamespace

import numpy as np

from apwb.physics.problem import Problem
from apwb.schemes.simd.compiler import kernel
from apwb.schemes.simd.loops import from_bits
from apwb.schemes.staggered import doubts, forcing
from apwb.schemes.staggered.control import ErrorEstimate, Measures, pace_of
from apwb.schemes.staggered.kernel import passes, relaxation
from apwb.schemes.staggered.kernel.block import (
    GHOSTS,
    LINE,
    Block,
    estimate_in,
    has_failed,
    measures_in,
)
from apwb.schemes.staggered.kernel.levels import Levels
from apwb.schemes.staggered.kernel.programs import Programs
from apwb.schemes.staggered.kernel.spans import HIGH, LOW, MOST_SWEEPS_IN_HALO, Spans
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.run import StaggeredRun
from apwb.schemes.staggered.tuning import NOISE, TOLERANCE

#: Multigrid is faster than this many sweeps.
MOST_SWEEPS = 40

_FREEZE = passes.STRESS, passes.FREEZE, passes.CLOSE, passes.FIRST_RHS
_MASS = passes.VELOCITIES, passes.SETTLE, passes.LIMIT, passes.MOVED, passes.MASS
_MOVE = *_MASS, passes.MOMENTUM, passes.END_TRENDS
_ACCEPT = passes.ACCOUNT, passes.ACCEPT
_SURVEY = passes.EXTEND, passes.FLUXES, passes.END_FLUXES, passes.MEASURE


class StaggeredPlane(StaggeredRun):
    """Second order, exactly balanced, non-negative, and free of the Δx² step limit."""

    tables = SimpleNamespace(
        **{name: kernel(getattr(forcing, name)) for name in ("average", "calm_span", "read_given")}
    )

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        layout = Layout(problem, [GHOSTS, GHOSTS], LINE)
        super().__init__(problem, t, layout, Block(layout))
        #: Whether a step waits to become the state.
        self._stepped = False

    @cached_property
    def _spans(self) -> Spans:
        fed = np.any([source.pattern != 0 for source in self.problem.sources], axis=0)
        return Spans(self.layout, self.rows, self.ends, self.setup, fed)

    @cached_property
    def _programs(self) -> Programs:
        return Programs(self.layout, self.rows, self.ends, self.given, self._spans.table)

    @cached_property
    def levels(self) -> Levels:
        """The multigrid solver, which only a stiff step needs."""
        return Levels(self.layout, self.problem.grid.spacing, self.rows)

    def survey(self) -> Measures:
        programs = self._programs
        if self._stepped:
            programs.run(*_ACCEPT, *_SURVEY)
        else:
            programs.set_pace(self.setup, pace_of(self.progress))
            programs.run(*_SURVEY)
        self._stepped = False
        run, cells = self.progress, self.setup.nx * self.setup.ny
        self._spans.follow(max(TOLERANCE * run.size / cells, 10 * NOISE * run.top_rho))
        return measures_in(programs.tally())

    def try_step(self) -> ErrorEstimate | None:
        programs, run = self._programs, self.progress
        programs.set_pace(self.setup, pace_of(run))
        if self.setup.interacts:
            programs.run(passes.PREDICT)
            self.attract()
            programs.run(*_FREEZE)
        else:
            programs.run(passes.PREDICT, *_FREEZE)
        frozen = programs.tally()
        sweeps = relaxation.sweeps_for(from_bits(frozen.coupling))
        if sweeps > MOST_SWEEPS_IN_HALO and self._spans.skips_still:
            self._spans.wake()
            return self.try_step()
        solved = self._solve_and_move(sweeps)
        tally = programs.tally()
        if not solved or has_failed(tally):
            self.rows.trend[...] = 0
            return None
        tally.kink, tally.jump = frozen.kink, frozen.jump
        run.mass_from_source += self.setup.volume * tally.gained
        if tally.unmet:
            run.sink_short_at = min(run.sink_short_at, run.t)
        self._stepped = True
        return estimate_in(tally)

    def _solve_and_move(self, sweeps: int) -> bool:
        programs = self._programs
        if sweeps <= MOST_SWEEPS:
            stages = "m_first", passes.SECOND_RHS, "m_second"
            programs.run(*stages, *_MOVE, sweeps=sweeps)
            return True
        self.levels.prepare(self._spans.table[:, [LOW, HIGH]])
        if self.levels.solve("m_first"):
            programs.run(passes.SECOND_RHS)
            if self.levels.solve("m_second"):
                programs.run(*_MOVE)
                return True
        self.rows.m_first[...] = self.rows.m_second[...] = 0  # they are the next guesses
        self.doubts.setdefault("unsolved", doubts.UNSOLVED.format(t=self.progress.t))
        return False
