"""Sampling the forcing, which is Python, into the tables that the kernel reads."""

import math
from collections.abc import Sequence

import numpy as np

from apwb.physics.forcing import Forcing
from apwb.physics.grid import Array
from apwb.schemes.staggered.tuning import (
    FEWEST_SAMPLES,
    NOISE,
    SAMPLE_SPREAD,
    SHARP_SWITCH,
    WINDOW_VALUES,
)

# A forcing that switches more often than this between two snapshots is left to the even samples.
_MOST_SWITCHES, _MOST_CROWDS = 5000, 500


class Timeline:
    """Forcings side by side, tabulated up to `until`. One that is None stands for 0."""

    def __init__(self, forcings: Sequence[Forcing | None], columns: int, most_samples: int) -> None:
        self._forcings, self._columns, self._most_samples = forcings, columns, most_samples
        self._varying = [each for each in forcings if each is not None and not each.steady]
        #: The least and the largest value of each column so far.
        self.extremes = np.repeat([[math.inf], [-math.inf]], columns, axis=1)
        self.until = -math.inf
        self.table = np.zeros(2), np.zeros((2, columns)), np.ones(columns)

    def cover(self, t: float, t_stop: float, finest: float, shared_range: bool) -> None:
        """Tabulate from `t` to `t_stop`, or as far as fits. `finest` is the spacing to aim for."""
        times = self._times(t, t_stop, finest) if self._varying else np.array([t, t_stop])
        values = self._sample(times)
        low, high = self.extremes
        ranges = high - low + math.sqrt(NOISE) * np.abs(high) + 1e-200
        if shared_range:
            ranges[:] = ranges.max()
        self.until = float(times[-1])
        self.table = times, np.ascontiguousarray(values, dtype=float), ranges

    def _sample(self, times: Array) -> Array:
        values = np.column_stack(
            [np.zeros(len(times)) if each is None else each.at(times) for each in self._forcings]
        )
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
        spacing = (t_stop - t) / count
        # A peak may be far narrower than the even samples, so more of them crowd towards it.
        nearest = min(finest, spacing) / 16
        rings = min(math.log(20 * spacing / nearest, SAMPLE_SPREAD), 600)
        offsets = 20 * spacing * SAMPLE_SPREAD ** -np.arange(rings)
        few = switches[: min(_MOST_CROWDS, WINDOW_VALUES // self._columns)]
        sharp = self._sharp(few, spacing, (t, t_stop)) if few.size else few
        crowd = sharp[:, None] + np.r_[-offsets, offsets]
        times = np.unique(np.concatenate([even, *knots, switches, crowd.ravel()]).clip(t, t_stop))
        return times[: max(WINDOW_VALUES // self._columns, FEWEST_SAMPLES)]


def _switch_times(forcing: Forcing, times: Array) -> Array:
    """Pairs of times, as close as doubles allow, between which a switch changes sign."""
    signs = np.sign(forcing.switches(times))
    row, column = (index[:_MOST_SWITCHES] for index in np.nonzero(signs[1:] != signs[:-1]))
    before, after, at_first = times[row], times[row + 1], signs[row, column]
    for _ in range(52 if len(row) else 0):
        middle = (before + after) / 2
        unchanged = np.sign(forcing.switches(middle)[np.arange(len(row)), column]) == at_first
        before, after = np.where(unchanged, middle, before), np.where(unchanged, after, middle)
    # At a root itself, < and <= disagree.
    return np.unique(
        np.r_[np.nextafter(before, -np.inf), before, after, np.nextafter(after, np.inf)]
    )
