"""The flow at the case's gauges, read after every step and interpolated to even times."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import WATER
from apwb.cases.variables import from_columns, state_columns
from apwb.errors import CaseError
from apwb.observers.base import ANY_NUMBER, Moment, Observer, WatchesItself
from apwb.physics.grid import Array, Grid
from apwb.physics.interpolation import Stencil, stencil
from apwb.result import Reading

USUAL_TIMES = 1001
MAX_READINGS = 10_000_000  # times × gauges
# At a gauge, a cell with less than this share of the deepest one's water is beyond the shore.
SHORE = 1e-3


class GaugeReader(Observer):
    """Linear between the steps on either side of each time, and between the centres of cells."""

    def __init__(
        self, case: Case, stencils: Mapping[str, Stencil], times: Array, bed: Array | None
    ) -> None:
        self._names, self._times, self._is_water = list(stencils), times, case.vocabulary == WATER
        self._cells, self._weights = map(np.array, zip(*stencils.values(), strict=True))
        self._bed = None if bed is None else bed.take(self._cells)
        # Each momentum is taken from one flat array, in which y's follows x's.
        self._ndim = case.grid.ndim
        self._momenta = self._cells + case.grid.size * np.arange(self._ndim)[:, None, None]
        self._columns = [column.name for column in state_columns(self._ndim)]
        self._values = np.empty((len(times), len(self._columns), *self._cells.shape))
        self._done, self._delegated = 0, False

    def on_start(self, now: Moment) -> None:
        self._last = now.t, now.rho.take(self._cells), now.q.take(self._momenta)
        self.on_step(now)
        if isinstance(now.scheme, WatchesItself):
            shape = len(self._columns), self._cells.size
            later, last = slice(self._done, None), np.concatenate([[self._last[1]], self._last[2]])
            readings = self._values[later].reshape(-1, *shape)
            now.scheme.read_gauges(
                self._cells.ravel(), self._times[later], readings, last.reshape(shape)
            )
            self._delegated = True

    def patience(self, now: Moment) -> int:
        return ANY_NUMBER if self._delegated else 1

    def on_step(self, now: Moment) -> None:
        if self._delegated:
            return
        before = self._last
        self._last = now.t, now.rho.take(self._cells), now.q.take(self._momenta)
        if self._done < len(self._times) and self._times[self._done] <= now.t:
            due = slice(self._done, int(np.searchsorted(self._times, now.t, "right")))
            old, new = (np.concatenate([[rho], q]) for _, rho, q in (before, self._last))
            share = (self._times[due] - before[0]) / (now.t - before[0] or 1.0)
            self._values[due] = np.multiply.outer(1 - share, old) + np.multiply.outer(share, new)
            self._done = due.stop

    def readings(self) -> dict[str, Reading]:
        rho = self._values[:, 0]
        weights = np.broadcast_to(self._weights, rho.shape)
        if self._is_water:  # or a dry bank would lift the level of the lake beside it
            wet = rho > SHORE * np.where(weights > 0, rho, 0).max(axis=-1, keepdims=True)
            weights = weights * (wet == wet[..., :1])
        weights = weights / weights.sum(axis=-1, keepdims=True)
        means = np.einsum("tfgc,tgc->gft", self._values, weights)
        beds = None if self._bed is None else np.einsum("gc,tgc->gt", self._bed, weights)
        if self._is_water and self._bed is not None and beds is not None:
            # As films come and go, the weights change, and the ground must not move with them.
            # A level lake never reaches these bounds.
            own = self._bed[:, :1]
            beds = np.clip(beds, own - means[:, 0], own + rho[..., 0].T)
        readings = {}
        for n, name in enumerate(self._names):
            columns = dict(zip(self._columns, means[n], strict=True))
            state = from_columns(columns.__getitem__, self._ndim)
            readings[name] = Reading(self._times, bed=None if beds is None else beds[n], **state)
        return readings


def gauge_stencils(
    case: Case, solid: np.ndarray | None, warn: Callable[[str], object]
) -> dict[str, Stencil]:
    grid, stencils = case.grid, {}
    for name, given in (case.gauges or {}).items():
        place = np.ravel(given)
        cells, weights = stencil(grid, place)
        if solid is not None and solid.flat[cells[0]]:
            nearest = _nearest_open(place, grid, solid)
            warn(
                f"gauge {name!r} is in a solid cell, so it reads the nearest open one, "
                f"at {grid.place(nearest)}"
            )
            cells = np.full_like(cells, nearest)
        elif solid is not None:
            weights = weights * ~solid.take(cells)
        stencils[name] = Stencil(cells, weights)
    return stencils


def _nearest_open(place: Array, grid: Grid, solid: np.ndarray) -> int:
    distance = sum((points - at) ** 2 for points, at in zip(grid.points(), place, strict=True))
    return int(np.argmin(np.where(solid, np.inf, distance)))


def reading_times(asked: int | Iterable[float] | None, case: Case, t_start: float) -> Array:
    """So many even times from `t_start`, or those of the given ones that are still to come."""
    asked = USUAL_TIMES if asked is None else asked
    if isinstance(asked, int | np.integer):
        _check_count(int(asked), case)
        return np.unique(np.linspace(t_start, case.t_end, asked))
    try:
        times = np.fromiter(asked, np.float64)
    except (TypeError, ValueError):
        raise CaseError("gauge_times: must be a count, or a list of times") from None
    _check_count(len(times), case)
    # np.arange may overshoot t_end by a last place.
    if not ((times >= 0) & (times <= case.t_end * (1 + 1e-14))).all():
        raise CaseError(f"gauge_times: must lie between 0 and t_end = {case.t_end:g}")
    return np.unique(np.minimum(times[times >= t_start], case.t_end))


def most_times(case: Case) -> int:
    return MAX_READINGS // max(1, len(case.gauges or ()))


def _check_count(count: int, case: Case) -> None:
    most = most_times(case)
    if not 0 < count <= most:
        raise CaseError(f"gauge_times: there must be from 1 to {most:,} times, not {count:,}")


def joined(earlier: Reading, later: Reading) -> Reading:
    """A gauge's reading over a first run and its continuation."""
    new = later.t > earlier.t.max(initial=-np.inf)
    pairs = zip(earlier, later, strict=True)
    series: list[Any] = [b if b is None else np.concatenate([a, b[..., new]], -1) for a, b in pairs]
    return Reading(*series)
