"""The interface between the solve loop and whatever watches it."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.base import Scheme

ANY_NUMBER = 2**31


class Moment:
    """A run as it stands between two steps. All observers share it, so it is read-only."""

    def __init__(self, scheme: Scheme, fields: tuple[Array, Array] | None = None) -> None:
        #: The running `Scheme`, whose `problem` has the grid.
        self.scheme = scheme
        #: The time.
        self.t = scheme.t
        #: The number of steps taken.
        self.steps = scheme.steps
        self._fields = fields and _read_only(*fields)

    @property
    def rho(self) -> Array:
        """The density, or depth."""
        return self._fetched()[0]

    @property
    def q(self) -> Array:
        """The momentum."""
        return self._fetched()[1]

    def _fetched(self) -> tuple[Array, Array]:
        if self._fields is None:  # once for all observers, and not at all if none asks
            self._fields = _read_only(*self.scheme.fields())
        return self._fields


def _read_only(rho: Array, q: Array) -> tuple[Array, Array]:
    rho, q = rho.view(), q.view()
    rho.setflags(write=False)
    q.setflags(write=False)
    return rho, q


@runtime_checkable
class WatchesItself(Protocol):
    """A compiled scheme that does the work of gauges and peaks in its own loop."""

    def read_gauges(self, cells: np.ndarray, times: Array, readings: Array, last: Array) -> None:
        """Fill `readings`, indexed [time, column, cell]. `last` has the present values."""

    def keep_peaks(self, wet: float) -> list[Array]:
        """Return the arrays that it will keep, in the order of `PeakWatcher`'s, to be filled."""


class Observer:
    """Watches a run without changing its steps. Subclass it, and write the methods you need."""

    def on_start(self, now: Moment) -> None:
        """Called once, before the first step."""

    def on_step(self, now: Moment) -> None:
        """Called after every step, unless `patience` lets several pass."""

    def on_snapshot(self, now: Moment) -> None:
        """Called at each of the case's `times`, and at `t_end`."""

    def patience(self, now: Moment) -> int:
        """The most steps that may be taken before `on_step` is called again."""
        return ANY_NUMBER if type(self).on_step is Observer.on_step else 1


class EachStep(Observer):
    """Calls a function at the start and after every step."""

    def __init__(self, function: Callable[[Moment], object]) -> None:
        self._function = function

    def on_start(self, now: Moment) -> None:
        self._function(now)

    def on_step(self, now: Moment) -> None:
        self._function(now)
