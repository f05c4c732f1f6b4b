"""Dates in a case: the `epoch`, which is t = 0, and a `t_end` or `times` that are dates."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, TypeAlias

import numpy as np

from apwb.cases.keys import blaming
from apwb.cases.scalars import as_date, as_items
from apwb.cases.tables import Table
from apwb.errors import CaseError
from apwb.io.profile import seconds_between

#: By key, the dates that were given in place of times.
Dates: TypeAlias = dict[str, tuple[Any, ...]]


def shared_start(tables: Iterable[Table]) -> datetime | None:
    """The date on which all dated series start, if there are any."""
    dated = {table.epoch: table for table in tables if table.epoch}
    if not dated:
        return None
    first = next(iter(dated))
    if any(seconds_between(first, other) for other in dated):
        starts = "; ".join(f"{table.file} starts at {start}" for start, table in dated.items())
        latest = max(dated, key=lambda start: seconds_between(first, start))
        if any(seconds_between(start, latest) >= each.points[-1] for start, each in dated.items()):
            starts += ". One ends before another starts, so move it with `shift`"
        raise CaseError(f"epoch: {starts}. Say which date is t = 0, as in `epoch: {latest}`")
    return first


def take_dates(keys: dict[str, Any]) -> Dates:
    """Take the dates out of `t_end` and `times`, as they must wait until the epoch is known."""
    dates: Dates = {}
    if _is_a_date(keys.get("t_end")):
        dates["t_end"], keys["t_end"] = (keys["t_end"],), 0.0
    times = as_items(keys.get("times")) or (keys.get("times"),)
    if found := tuple(filter(_is_a_date, times)):
        dates["times"], keys["times"] = found, [each for each in times if not _is_a_date(each)]
    return dates


def on_the_clock(dates: Dates, epoch: datetime | None, times: tuple[float, ...]) -> dict[str, Any]:
    """The keys that had dates, in seconds. `times` has those that were in seconds already."""
    keys: dict[str, Any] = {}
    for key, given in dates.items():
        with blaming(key):
            if epoch is None:
                raise ValueError("a date needs an `epoch`, which is the date at t = 0")
            seconds = [seconds_between(epoch, as_date(each)) for each in given]
            if min(seconds) < 0:
                raise ValueError(f"{given[np.argmin(seconds)]} is before the epoch, {epoch}")
        keys[key] = seconds[0] if key == "t_end" else (*times, *seconds)
    return keys


def _is_a_date(given: Any) -> bool:
    if isinstance(given, str):
        return bool(re.match(r"\s*\d{4}[-/]\d\d?[-/]\d", given))
    return isinstance(given, date | np.datetime64)
