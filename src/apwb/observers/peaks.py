"""The greatest density and speed in each cell, and when the flow arrived, over every step."""

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import WATER
from apwb.observers.base import ANY_NUMBER, Moment, Observer, WatchesItself
from apwb.physics.ghosts import components
from apwb.physics.grid import Array, bands
from apwb.result import Peaks

WET_DEPTH = 1e-3  # metres
WET_SHARE_OF_WATER, WET_SHARE_OF_GAS = 1e-2, 1e-3  # of the greatest initial depth or density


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
        self._earlier, self._delegated = earlier, False

    def on_start(self, now: Moment) -> None:
        earlier, self._last_t = self._earlier, now.t
        # The speed is kept squared, so that its root is taken once, at the end.
        fields = earlier.max_rho, earlier.max_speed**2, earlier.initial_rho, 0.0, earlier.arrival
        if isinstance(now.scheme, WatchesItself):
            self._kept = now.scheme.keep_peaks(earlier.wet)
        else:
            self._kept = [np.empty(now.rho.shape) for _ in fields]
        for kept, values in zip(self._kept, fields, strict=True):
            kept[...] = np.asarray(values)
        self.on_step(now)
        self._delegated = isinstance(now.scheme, WatchesItself)

    def patience(self, now: Moment) -> int:
        return ANY_NUMBER if self._delegated else 1

    def on_step(self, now: Moment) -> None:
        for band in () if self._delegated else bands(now.rho):
            q = [part[band] for part in components(now.q)]
            self._watch(now.t, now.rho[band], q, *(kept[band] for kept in self._kept))
        self._last_t = now.t

    def _watch(self, t: float, rho: Array, q: list[Array], *kept: Array) -> None:
        (max_rho, max_speed_squared, initial, last_change, arrival), wet = kept, self._earlier.wet
        np.maximum(max_rho, rho, out=max_rho)
        squared = sum(part**2 for part in q) / np.maximum(rho, wet) ** 2
        # The speed of a film means nothing.
        np.maximum(max_speed_squared, squared, out=max_speed_squared, where=rho > wet)

        change = np.abs(rho - initial)
        reached = (change > wet) & np.isnan(arrival)  # within the step, which may be long
        since = (change[reached] - wet) / (change[reached] - last_change[reached])
        arrival[reached], last_change[...] = t - since * (t - self._last_t), change

    def peaks(self) -> Peaks:
        max_rho, squared, _, _, arrival = self._kept
        return self._earlier._replace(
            max_rho=max_rho.copy(), max_speed=np.sqrt(squared), arrival=arrival.copy()
        )
