"""The state at the case's `times`."""

from collections.abc import Iterable
from typing import Protocol

from apwb.observers.base import Moment, Observer
from apwb.result import Snapshot


class Store(Protocol):
    """Where snapshots go: a list, or a file."""

    def append(self, snapshot: Snapshot, /) -> None: ...


class SnapshotTaker(Observer):
    """Puts each snapshot in a store, after those that a continued run takes over."""

    def __init__(self, store: Store, earlier: Iterable[Snapshot]) -> None:
        self._store, self._earlier = store, earlier

    def on_start(self, now: Moment) -> None:
        for snapshot in self._earlier:
            self._store.append(snapshot)

    def on_snapshot(self, now: Moment) -> None:
        self._store.append(Snapshot(now.t, now.rho.copy(), now.q.copy()))
