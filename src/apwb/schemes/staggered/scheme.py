"""`staggered` on one axis: it hands the compiled loop its arrays, and reads what comes back."""

import numpy as np

from apwb.physics.problem import Problem
from apwb.schemes.staggered.kernel import line, tridiagonal
from apwb.schemes.staggered.kernel.block import GHOSTS, LINE, Block, Tally
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.records import as_record, record_type
from apwb.schemes.staggered.run import StaggeredRun


class Staggered(StaggeredRun):
    """Second order, exactly balanced, non-negative, and free of the Δx² step limit."""

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        cells, layout = problem.grid.size, Layout(problem, [GHOSTS], LINE)
        super().__init__(problem, t, layout, Block(layout))
        work = np.zeros(tridiagonal.ARRAYS * tridiagonal.room_for(cells))
        self._memory = self.rows.values, self.rows.starts, work, self.given, self.rates
        count = len(problem.sources)
        patterns, columns = self._sources = np.empty((count, cells)), np.empty((count, 2), np.int64)
        for n, source in enumerate(problem.sources):
            patterns[n] = source.pattern
            columns[n] = self.sources.starts[n], self.sources.counts[n] > 1
        self._period, self._tally = cells * problem.periodic[0], np.zeros(1, record_type(Tally))

    def march(self, t_stop: float, last_step: float) -> bool:
        records = as_record(self.setup), as_record(self.progress), self._tally, self.ends
        tables = self.at_ends.table, self.sources.table
        status, unsurveyed, run = line.NEEDS_POTENTIAL, self.unsurveyed, self.progress
        while status == line.NEEDS_POTENTIAL:
            status = line.march(
                records, self._memory, tables, self._sources, self._period, unsurveyed, t_stop,
                float(last_step),
            )  # fmt: skip
            vars(run).update(zip(vars(run), records[1].item(), strict=True))
            if status == line.NEEDS_POTENTIAL:
                self.attract()
                records[1][0], unsurveyed = tuple(vars(run).values()), False
        return status == line.DONE
