"""The solve loop: run a scheme from snapshot to snapshot, and let the observers look."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from apwb.cases.case import Case
from apwb.cases.keys import PAPER
from apwb.errors import CaseError
from apwb.observers.base import Moment, Observer
from apwb.observers.gauges import GaugeReader, gauge_stencils, joined, reading_times
from apwb.observers.history import History
from apwb.observers.pace import NO_BAR, Pace, progress_bar
from apwb.observers.peaks import PeakWatcher, fresh_peaks
from apwb.observers.snapshots import SnapshotTaker, Store
from apwb.result import Reading, Result, ground
from apwb.size_limits import MAX_STORED_VALUES
from apwb.starting import begin


class Watch(NamedTuple):
    """What to observe besides the snapshots. `solve` describes each of these."""

    progress: bool = False
    history: bool = True
    peaks: bool = False
    gauge_times: int | Iterable[float] | None = None
    observers: Sequence[Observer] = ()


class Run:
    """A case that is ready to run, from its initial data or from `start`."""

    def __init__(self, case: Case, start: Result | None, warn: Callable[[str], object]) -> None:
        self._case, self._start, self._warn = case, start, warn
        self._scheme, self._first = begin(case, start)
        self._doubts = dict.fromkeys(start.warnings if start else ())
        self._kinds_told: set[str] = set()
        self.solid = self._scheme.problem.solid

    def finish(self, store: Store, watch: Watch) -> Result:
        """Run to `t_end`. The snapshots go to `store`, and to the result if that is a list."""
        case, start, scheme = self._case, self._start, self._scheme
        for warning in scheme.problem.warnings:
            self._doubt(warning)
        times = case.output_times
        kept = [n for n, t in enumerate(start.times) if t in times] if start else []
        snapshots = SnapshotTaker(store, (start.snapshots[n] for n in kept) if start else ())
        history = History(start.totals if start else (), watch.history)
        gauges, peaks = self._gauge_reader(watch), self._peak_watcher(watch)
        with progress_bar(case, scheme.t) if watch.progress else NO_BAR as report:
            ours = snapshots, history, gauges, peaks, Pace(case, self._warn, report)
            self._march(times[len(kept) :], [*filter(None, ours), *watch.observers])
        return Result(
            case,
            snapshots=tuple(store) if isinstance(store, list) else (),
            totals=tuple(history.totals),
            warnings=tuple(self._doubts),
            scheme_state=scheme.save(),
            origin=self._first if start else None,
            solid=self.solid,
            readings=self._readings(gauges) if gauges else None,
            kept_peaks=peaks.peaks() if peaks else None,
        )

    def _march(self, times: Sequence[float], observers: Sequence[Observer]) -> None:
        scheme = self._scheme
        now = Moment(scheme, (self._first.rho, self._first.q))
        for observer in observers:
            observer.on_start(now)
        self._tell_doubts()
        for t_stop in times:
            while scheme.t < t_stop:
                scheme.advance(t_stop, max(1, min([each.patience(now) for each in observers])))
                if scheme.t >= times[-1]:
                    scheme.retire()
                now = Moment(scheme)
                for observer in observers:
                    observer.on_step(now)
                self._tell_doubts()
            for observer in observers:
                observer.on_snapshot(now)

    def _tell_doubts(self) -> None:
        for kind, doubt in self._scheme.doubts.items():
            if kind not in self._kinds_told:
                self._kinds_told.add(kind)
                self._doubt(doubt)

    def _doubt(self, message: str) -> None:
        self._doubts[message] = None
        self._warn(message)

    def _gauge_reader(self, watch: Watch) -> GaugeReader | None:
        case = self._case
        if not case.gauges:
            if watch.gauge_times is not None:
                raise CaseError("gauge_times: the case has no `gauges` to read")
            return None
        times = reading_times(watch.gauge_times, case, self._first.t)
        bed = None if case.vocabulary == PAPER else ground(case)
        return GaugeReader(case, gauge_stencils(case, self.solid, self._doubt), times, bed)

    def _readings(self, gauges: GaugeReader) -> dict[str, Reading]:
        """A continued run adds to the earlier readings, if it has the same gauges."""
        readings, start = gauges.readings(), self._start
        if start and start.readings and start.case.gauges == self._case.gauges:
            return {name: joined(start.readings[name], new) for name, new in readings.items()}
        return readings

    def _peak_watcher(self, watch: Watch) -> PeakWatcher | None:
        start, wet = self._start, self._case.wet
        if start and (earlier := start.kept_peaks):
            if wet not in (None, earlier.wet):
                raise CaseError(f"wet: the run that this continues used {earlier.wet:g}")
            return PeakWatcher(earlier)
        watched_anyway = self._case.gauges and not start
        if not (watch.peaks or wet or watched_anyway):
            return None
        peaks = fresh_peaks(self._case, self._first.rho.copy())
        if start and start.t > 0:
            self._doubt(f"the peaks are those since t = {start.t:g}, as the first run kept none")
        return PeakWatcher(peaks)


def run_in_memory(
    case: Case, start: Result | None, watch: Watch, warn: Callable[[str], object]
) -> Result:
    if case.grid.size * len(case.output_times) > MAX_STORED_VALUES:
        raise CaseError(
            f"times: cells × snapshots is past the limit of {MAX_STORED_VALUES:,} for a run "
            "that is kept in memory; give it a .nc file as its output"
        )
    return Run(case, start, warn).finish([], watch)
