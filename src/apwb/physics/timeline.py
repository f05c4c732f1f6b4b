"""Sampling the forcing, which is Python, into the tables that a step reads."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from apwb.physics.bisection import bisect
from apwb.physics.forcing import Forcing
from apwb.physics.grid import Array, Grid, Mask

# These say how finely the user's functions are read, and are no part of the method.
FEWEST_SAMPLES = 8
#: A change below this share of a forcing's value is not worth a shorter step.
FAINTEST_CHANGE = 3e-7
#: A table is cut into windows of this many values.
WINDOW_VALUES = 2**21
#: A switch in a formula counts as a jump or a peak if it leaves its chord by this share.
SHARP_SWITCH = 1e-4
#: Around a jump or a peak, extra samples spread out by this factor from one to the next.
SAMPLE_SPREAD = 1.05
# A forcing that switches more often than this between two snapshots is left to the even samples.
_MOST_SWITCHES, _MOST_CROWDS = 5000, 500
_NO_EXTREMES = np.array([[math.inf], [-math.inf]])
_NO_TABLE = np.array([0.0, math.inf]), np.zeros((2, 1)), np.ones(1)


class Timeline:
    """Forcings side by side, tabulated up to `until`. Each has one column, or one for each cell."""

    def __init__(self, forcings: Sequence[Forcing], t: float, most_samples: int) -> None:
        self.forcings, self._most_samples = forcings, most_samples
        self._varying = [each for each in forcings if not each.steady]
        self.counts = [each.at(np.array([t])).size for each in forcings]
        #: The first column of each forcing. Column 0 holds zeros, for what is not given.
        self.starts = list(accumulate(self.counts, initial=1))[:-1]
        self.columns = 1 + sum(self.counts)
        #: The least and the largest value of each column so far.
        self.extremes = _NO_EXTREMES.repeat(self.columns, axis=1)
        self.until = -math.inf if forcings else math.inf
        #: Until `cover` is called, it has only column 0.
        self.table = _NO_TABLE

    def cover(self, t: float, t_stop: float, finest: float) -> None:
        """Tabulate from `t` to `t_stop`, or as far as fits. `finest` is the spacing to aim for."""
        times = self._times(t, t_stop, finest) if self._varying else np.array([t, t_stop])
        values = self._sample(times)
        low, high = self.extremes
        ranges = high - low + FAINTEST_CHANGE * np.abs(high) + 1e-200
        ranges[1:] = np.repeat(np.maximum.reduceat(ranges, self.starts), self.counts)
        self.until, self.table = float(times[-1]), (times, values, ranges)

    def terms(self, patterns: Sequence[Array], grid: Grid) -> list[np.ndarray]:
        """For each cell in which a forcing's pattern is not 0: its index, column and weight."""
        terms: list[tuple] = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))]
        for pattern, start, count in zip(patterns, self.starts, self.counts, strict=True):
            weights = np.broadcast_to(pattern, grid.shape)
            cells = np.flatnonzero(weights).astype(np.int32)
            terms.append((cells, start + cells * (count > 1), weights.flat[cells]))
        return [np.concatenate(each) for each in zip(*terms, strict=True)]

    def _sample(self, times: Array) -> Array:
        values = np.zeros((len(times), self.columns))
        for forcing, start, count in zip(self.forcings, self.starts, self.counts, strict=True):
            values[:, start : start + count] = forcing.at(times).reshape(len(times), count)
        self.extremes[0] = np.minimum(self.extremes[0], values.min(axis=0))
        self.extremes[1] = np.maximum(self.extremes[1], values.max(axis=0))
        return values

    def _sharp(self, switches: Array, reach: float, span: tuple[float, float]) -> Array:
        """Those at which the forcing is far from its chord over `reach` to either side."""
        before, here, after = (self._sample((switches + s).clip(*span)) for s in (-reach, 0, reach))
        bend = np.abs(before + after - 2 * here)
        return switches[(bend > SHARP_SWITCH * (self.extremes[1] - self.extremes[0])).any(axis=1)]

    def _times(self, t: float, t_stop: float, finest: float) -> Array:
        count = math.ceil(np.clip((t_stop - t) / finest, FEWEST_SAMPLES, self._most_samples))
        even = np.linspace(t, t_stop, count + 1)
        knots = [each.knots[(t < each.knots) & (each.knots < t_stop)] for each in self._varying]
        self._sample(even[:: count // FEWEST_SAMPLES])  # a window alone would understate the ranges
        switches = np.empty(0)
        for _ in range(2):  # the edges of abs(t - 9) < 1e-3 show only once t = 9 is a sample
            samples = np.union1d(even, switches)
            switches = np.concatenate([_switch_times(each, samples) for each in self._varying])
            if not switches.size:
                break
        if switches.size:
            knots += [switches, self._crowds(switches, (t, t_stop), (t_stop - t) / count, finest)]
        times = np.unique(np.concatenate([even, *knots]).clip(t, t_stop))
        return times[: max(WINDOW_VALUES // self.columns, FEWEST_SAMPLES)]

    def _crowds(
        self, switches: Array, span: tuple[float, float], spacing: float, finest: float
    ) -> Array:
        """A peak may be far narrower than the even samples, so more of them crowd towards it."""
        nearest = min(finest, spacing) / 16
        rings = min(math.log(20 * spacing / nearest, SAMPLE_SPREAD), 600)
        offsets = 20 * spacing * SAMPLE_SPREAD ** -np.arange(rings)
        few = switches[: min(_MOST_CROWDS, WINDOW_VALUES // self.columns)]
        return (self._sharp(few, spacing, span)[:, None] + np.r_[-offsets, offsets]).ravel()


def _switch_times(forcing: Forcing, times: Array) -> Array:
    """Pairs of times, as close as doubles allow, between which a switch changes sign."""
    signs = np.sign(forcing.switches(times))
    row, column = (index[:_MOST_SWITCHES] for index in np.nonzero(signs[1:] != signs[:-1]))

    def is_unchanged(at: Array) -> Mask:
        return np.sign(forcing.switches(at)[np.arange(len(row)), column]) == signs[row, column]

    before, after = bisect(is_unchanged, times[row], times[row + 1])
    # At a root itself, < and <= disagree.
    return np.unique(
        np.r_[np.nextafter(before, -np.inf), before, after, np.nextafter(after, np.inf)]
    )
