"""`staggered`: it hands the compiled loop its arrays, and does for it what needs Python."""

from functools import cached_property, partial

import numpy as np

from apwb.physics.grid import Array
from apwb.physics.problem import Problem
from apwb.schemes.simd.loops import from_bits
from apwb.schemes.staggered import doubts
from apwb.schemes.staggered.fields import OBSERVED, living
from apwb.schemes.staggered.kernel import march as loop
from apwb.schemes.staggered.kernel import plan, tridiagonal, wavefront
from apwb.schemes.staggered.kernel.bands import Bands
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block, Mesh, Tally
from apwb.schemes.staggered.kernel.levels import Levels
from apwb.schemes.staggered.kernel.spans import HIGH, LOW, Spans
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import as_record, record_type
from apwb.schemes.staggered.run import StaggeredRun
from apwb.schemes.staggered.tuning import TOLERANCE

#: Multigrid is faster than this many sweeps.
MOST_SWEEPS = 40


class Staggered(StaggeredRun):
    """Second order, exactly balanced, non-negative, and free of the Δx² step limit."""

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        ndim, periodic = problem.grid.ndim, problem.periodic
        layout = Layout(problem, [GHOSTS] * ndim, LINE)
        super().__init__(problem, t, layout, Block(layout))
        mesh = Mesh(ndim, layout.strides[-1], layout.size, periodic[0], periodic[-1], TOLERANCE)
        self._mesh = as_record(mesh)
        # On two axes there is one for each row of faces, and the last is their total.
        self._tallies = np.zeros(layout.cells[-1] + 2 if ndim > 1 else 1, record_type(Tally))
        room = tridiagonal.ARRAYS * tridiagonal.room_for(layout.cells[0])
        work = np.zeros(MOST_SWEEPS + 1 if ndim > 1 else room)
        table, rows = plan.as_table(self.rows, layout.size, any(periodic)), self.rows
        self._memory = rows.values, rows.starts, table, self._tallies, self.ends, self.given, work
        cells, *terms = self.source_terms
        self._sources = np.zeros((2, self.sources.columns)), layout.places(cells), *terms
        self.read_gauges(np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 0, 0)), np.zeros((0, 0)))

    def read_gauges(self, cells: np.ndarray, times: Array, readings: Array, last: Array) -> None:
        self._gauges = self.layout.places(cells), times, readings, last, np.zeros(1, np.int64)

    def keep_peaks(self, wet: float) -> list[Array]:
        self.setup.wet = wet
        return [getattr(self.rows, name)[self.layout.inside] for name in living(OBSERVED)]

    @cached_property
    def _spans(self) -> Spans:
        return Spans(self.layout, self.rows, self.ends, self.setup, self._mesh, self._sources[1])

    @cached_property
    def _bands(self) -> Bands:
        return Bands(self._spans.table[: self.layout.cells[1]], self.layout.periodic[1])

    @cached_property
    def levels(self) -> Levels:
        """The multigrid solver, which only a stiff step on two axes needs."""
        return Levels(self.layout, self.problem.grid.spacing, self.rows)

    def march(self, t_stop: float, last_step: float) -> bool:
        run, plane = self.progress, self.problem.grid.ndim > 1
        table, sweeps = self._memory[2], self._mesh["sweeps"]
        progress, bits = (
            as_record(run),
            self._tallies.view(np.int64).reshape(len(self._tallies), -1),
        )
        work = partial(
            loop.march,
            (as_record(self.setup), progress, self._mesh, bits, self._gauges),
            self._memory,
            (self.at_ends.table, self.sources.table, *self._sources),
            self._spans.table if plane else None,
            (t_stop, float(last_step)),
        )
        self._mesh["shared"] = shared = plane and self._bands.may_share(self.problem.grid.size)
        codes = (plan.EXTEND, plan.PEAKS) if self.unsurveyed else (plan.PREDICT, plan.PREDICT)
        while codes[0] not in (loop.DONE, loop.STUCK):
            lag = shared and wavefront.lag_of(table, sweeps[0], codes[0], codes[1] - 1)
            done = shared and self._bands.run(partial(work, codes), int(lag))
            codes = work(codes, (wavefront.NOTHING if done else wavefront.WHOLE, 0, 0, 0, 0))
            if codes[0] < 0:
                vars(run).update(zip(vars(run), progress.item(), strict=True))
                codes = self._serve(codes[0])
                progress[0] = tuple(vars(run).values())
        return codes[0] == loop.DONE

    def _serve(self, request: int) -> tuple[int, int]:
        """Do what the loop asks for, and return the passes that it goes on with."""
        if request == loop.NEEDS_POTENTIAL:
            self.attract()
            return plan.STRESS, plan.FIRST_SOLVE
        if request == loop.NEEDS_SPANS:
            self._spans.revise(self.progress.dt)
            return plan.PREDICT, plan.FIRST_SOLVE
        if request == loop.NEEDS_MULTIGRID:
            coupling = from_bits(self._tallies[-1]["coupling"])
            self.levels.prepare(self._spans.table[:, [LOW, HIGH]], coupling)
            return self._solve("m_first", (plan.SECOND_RHS, plan.SECOND_SOLVE))
        if request == loop.NEEDS_SECOND_SOLVE:
            return self._solve("m_second", (plan.VELOCITIES, plan.ACCOUNT))
        return request, 0

    def _solve(self, unknown: str, following: tuple[int, int]) -> tuple[int, int]:
        if self.levels.solve(unknown):
            return following
        self.rows.m_first[...] = self.rows.m_second[...] = 0  # they are the next guesses
        self.doubts.setdefault("unsolved", doubts.UNSOLVED.format(t=self.progress.t))
        self._tallies[-1]["largest"] = np.float64(np.inf).view(np.int64)  # so the step fails
        return plan.ACCOUNT, plan.ACCOUNT
