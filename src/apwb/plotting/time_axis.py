"""A time axis. Its data are always seconds, and its ticks are dates if the case has an epoch."""

from datetime import timedelta
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, Locator

from apwb.cases.case import Case
from apwb.plotting.canvas import PANEL_INCHES, plain_ticks
from apwb.plotting.labels import axis_label

_DAY = timedelta(days=1).total_seconds()


class _DateTicks(Locator):
    def __init__(self, epoch: float, most: int) -> None:
        self.epoch, self.calendar = epoch, dates.AutoDateLocator(minticks=2, maxticks=most)

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = dates.num2date(self.epoch + np.array(self.axis.get_view_interval()) / _DAY)
        return (np.array(self.calendar.tick_values(low, high)) - self.epoch) * _DAY


class _DateLabels(Formatter):
    def __init__(self, ticks: _DateTicks) -> None:
        self._epoch = ticks.epoch
        self._concise = dates.ConciseDateFormatter(
            ticks.calendar,
            zero_formats=["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"],
            formats=["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"],
        )

    def __call__(self, x: float, pos: int | None = None) -> str:
        return dates.num2date(self._epoch + x / _DAY).strftime("%Y-%m-%d %H:%M:%S")

    def format_ticks(self, values: Any) -> list[str]:
        return self._concise.format_ticks(self._epoch + np.asarray(values) / _DAY)


def label_time_axis(
    panel: Axes, case: Case, first: float, last: float, inches: float = PANEL_INCHES - 1
) -> None:
    if case.epoch is None or last - first < 120:
        since = "" if case.epoch is None else f" after {case.epoch:%Y-%m-%d %H:%M:%S}"
        panel.set_xlabel(axis_label(case, "$t$", "t") + since)
        plain_ticks(panel.xaxis, first, last, inches)
        return
    epoch = case.epoch.replace(tzinfo=None)
    ticks = _DateTicks(float(dates.date2num(epoch)), max(4, int(inches / 0.75)))
    panel.xaxis.set(major_locator=ticks, major_formatter=_DateLabels(ticks))
    days = dict.fromkeys(f"{epoch + timedelta(seconds=t):%Y-%m-%d}" for t in (first, last))
    panel.set_xlabel(" to ".join(days))
