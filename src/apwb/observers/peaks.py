"""The greatest density and speed in each cell, and when the flow arrived, over every step."""

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import WATER
from apwb.observers.base import Moment, Observer
from apwb.physics.grid import Array
from apwb.result import Peaks

WET_DEPTH = 1e-3  # metres
WET_SHARE_OF_WATER, WET_SHARE_OF_GAS = 1e-2, 1e-3  # of the greatest initial depth or density
# A step's dozen passes go over this many cells at a time, which stay in the processor's cache.
BLOCK_CELLS = 16_384


def fresh_peaks(case: Case, rho: Array) -> Peaks:
    """The peaks before anything has happened."""
    if (wet := case.wet) is None:
        top = float(rho.max()) or 1.0
        is_water = case.vocabulary == WATER
        wet = min(WET_DEPTH, WET_SHARE_OF_WATER * top) if is_water else WET_SHARE_OF_GAS * top
    return Peaks(rho, np.zeros_like(rho), np.full_like(rho, np.nan), rho, float(wet))


class PeakWatcher(Observer):
    """Carries on from some earlier peaks. It works in place, as it runs after every step."""

    def __init__(self, earlier: Peaks) -> None:
        self._earlier = earlier
        awaited = np.where(np.isnan(earlier.arrival), earlier.wet, np.inf)
        fields = earlier.max_rho, earlier.max_speed, earlier.arrival, earlier.initial_rho, awaited
        self._kept = np.reshape([*fields, np.zeros_like(awaited)], (len(fields) + 1, -1))
        self._kept[1] **= 2  # the root is taken once, at the end
        self._work = np.empty((2, min(BLOCK_CELLS, earlier.max_rho.size)))

    def on_start(self, now: Moment) -> None:
        self._last_t = now.t
        self.on_step(now)

    def on_step(self, now: Moment) -> None:
        rho = now.rho.ravel()
        q = now.q.reshape(-1, rho.size)
        for first in range(0, rho.size, BLOCK_CELLS):
            block = slice(first, first + BLOCK_CELLS)
            self._watch(now.t, rho[block], q[:, block], self._kept[:, block])
        self._last_t = now.t

    def _watch(self, t: float, rho: Array, q: Array, kept: Array) -> None:
        max_rho, max_speed_squared, arrival, initial, awaited, last_change = kept
        work, other = self._work[:, : len(rho)]
        wet = self._earlier.wet
        np.maximum(max_rho, rho, out=max_rho)

        np.square(q[0], out=work)
        for across in q[1:]:
            work += np.square(across, out=other)
        work /= np.square(np.maximum(rho, wet, out=other), out=other)
        work *= rho > wet  # the speed of a film means nothing
        np.maximum(max_speed_squared, work, out=max_speed_squared)

        change = np.abs(np.subtract(rho, initial, out=work), out=work)
        (reached,) = (change > awaited).nonzero()
        if reached.size:  # within the step, which may be long
            since = (change[reached] - wet) / (change[reached] - last_change[reached])
            arrival[reached], awaited[reached] = t - since * (t - self._last_t), np.inf
        last_change[:] = change

    def peaks(self) -> Peaks:
        max_rho, squared, arrival = self._kept[:3].reshape(3, *self._earlier.max_rho.shape).copy()
        return self._earlier._replace(max_rho=max_rho, max_speed=np.sqrt(squared), arrival=arrival)
