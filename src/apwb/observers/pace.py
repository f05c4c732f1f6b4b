"""How fast a run goes: chunks short enough to interrupt, a progress bar, and a forecast."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from apwb.cases.case import Case
from apwb.observers.base import ANY_NUMBER, Moment, Observer
from apwb.result import mesh_words

CHUNK_SECONDS = 0.05
FIRST_CHUNK_CELL_STEPS = 500_000
STEP_OVERHEAD_CELLS = 200  # a step's fixed cost, as a number of cells
LAP_SECONDS = 1.0
LONG_RUN_SECONDS = 3600.0
# A run that gains on its last lap by more than this is still lengthening its steps.
STEADY_GAIN = 1.5


class Pace(Observer):
    """Times the run in laps, and warns once if two in a row say that it will be very long.

    One slow lap proves nothing: it may have compiled a kernel, or waited for the disk.
    """

    def __init__(
        self,
        case: Case,
        warn: Callable[[str], object],
        report: Callable[[float], object] = lambda t: None,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self._case, self._warn, self._report, self._clock = case, warn, report, clock
        self._chunk = max(1, FIRST_CHUNK_CELL_STEPS // (case.grid.size + STEP_OVERHEAD_CELLS))
        self._last_forecast, self._warned = 0.0, False

    def on_start(self, now: Moment) -> None:
        self._looked = self._clock(), now.steps
        self._lap = self._clock(), now.steps, now.t

    def patience(self, now: Moment) -> int:
        return self._chunk

    def on_step(self, now: Moment) -> None:
        clock = self._clock()
        seconds, steps = clock - self._looked[0], now.steps - self._looked[1]
        self._looked = clock, now.steps
        fitting = steps * CHUNK_SECONDS / max(seconds, 1e-9)
        self._chunk = int(max(1, min(fitting, 4 * self._chunk, ANY_NUMBER)))
        self._report(now.t)
        if clock - self._lap[0] >= LAP_SECONDS and not self._warned:
            self._end_lap(now, clock)

    def _end_lap(self, now: Moment, clock: float) -> None:
        began, first_step, t = self._lap
        self._lap = clock, now.steps, now.t
        laps_left = (self._case.t_end - now.t) / max(now.t - t, 1e-300)
        before, forecast = self._last_forecast, laps_left * (clock - began)
        self._last_forecast = forecast
        if min(before, forecast) > LONG_RUN_SECONDS and before < STEADY_GAIN * forecast:
            self._warned = True
            steps = laps_left * (now.steps - first_step)
            self._warn(
                f"at its present rate this run needs about {steps:.1g} more steps, which may "
                f"take {forecast / 3600:,.1f} hours. {_remedy(self._case)}"
            )


def _remedy(case: Case) -> str:
    if case.dt:
        return "Use a longer dt, or none"
    remedy = "Use fewer cells or an earlier t_end"
    if case.scheme == "staggered":
        return remedy
    return remedy + ", or `scheme: staggered`, whose step is not tied to Δx²"


NO_BAR = nullcontext(lambda t: None)


@contextmanager
def progress_bar(case: Case, t_start: float) -> Iterator[Callable[[float], object]]:
    """Yield the function that is told how far the run has come."""
    from tqdm import tqdm

    with tqdm(
        desc=f"{case.scheme}, {mesh_words(case)}",
        total=case.t_end - t_start,
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left",
        disable=None,  # shown on a terminal only
        delay=0.5,
        miniters=0,
        leave=False,
    ) as bar:
        yield lambda t: bar.update(t - t_start - bar.n)
