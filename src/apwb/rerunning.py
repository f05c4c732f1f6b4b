"""A finished run done again, for what it did not keep: more frames, or its peaks."""

import numpy as np

from apwb.cases.case import Case
from apwb.physics.grid import Array
from apwb.result import Peaks, Result, Snapshot, Totals
from apwb.size_limits import MAX_STORED_VALUES
from apwb.stepping import Run, Watch, run_in_memory


class _Nowhere:
    def append(self, snapshot: Snapshot, /) -> None:
        """Drop it."""


def dense_times(case: Case, count: int, t_start: float = 0.0) -> Array:
    """About `count` even times from `t_start`, among which are the case's own."""
    listed = np.array([t for t in case.output_times if t >= t_start])
    room = MAX_STORED_VALUES // case.grid.size - len(listed)
    if len(listed) >= count or room < 2:
        return listed
    even, spacing = np.linspace(t_start, case.t_end, min(count, room), retstep=True)
    clear = np.abs(even[:, None] - listed).min(axis=1) > spacing / 2
    return np.union1d(even[clear | (even == t_start)], listed)


def dense_snapshots(result: Result, count: int) -> tuple[Snapshot, ...]:
    """About `count` snapshots. Landing on them changes the steps, so they need a run apart."""
    origin = result.origin
    t_start = origin.t if origin else 0.0
    case = result.case.replace(
        times=dense_times(result.case, count, t_start), gauges=None, wet=None
    )
    start = origin and Result(case, (origin,), (Totals(t_start, 0, np.nan, np.nan),))
    again = run_in_memory(case, start, Watch(progress=True, history=False), warn=lambda _: None)
    return *(old for old in result.snapshots if old.t < t_start), *again.snapshots


def peaks_of(result: Result) -> Peaks:
    """For a run from the case's initial data, which then takes the same steps again."""
    run = Run(result.case, None, warn=lambda _: None)
    return run.finish(_Nowhere(), Watch(progress=True, history=False, peaks=True)).peaks
