"""Dates and times of day, as agencies publish them."""

import re
from contextlib import suppress
from datetime import datetime, timezone

import pandas as pd

from apwb.io.text import refuse
from apwb.physics.grid import Array

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = (
    rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{1,4}}[-/ ]?{_MONTH}[-/ ]?\d{{1,4}}"
    rf"|{_MONTH} \d\d?,? \d{{4}}"
)
_ZONE = r"z|utc|gmt|[a-z]{1,2}[sd]t|ces?t|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?"
CLOCK = rf"(\d{{1,3}}:[0-5]\d)(:(?:[0-5]\d|60)(?:\.\d+)?)? ?([ap]m)? ?({_ZONE})?"
MOMENT = rf"({_DAY})(?:[t ,]+{CLOCK})?"
_NOON = pd.Timedelta(hours=12)
_FORMATS = {
    "year-first": ("%Y %m %d", "%Y %b %d", "%y %m %d"),
    "day-first": ("%d %m %Y", "%d %m %y", "%d %b %Y", "%d %b %y"),
    "month-first": ("%m %d %Y", "%m %d %y", "%b %d %Y"),
}


def parse_date(text: str) -> datetime:
    """One date with the year first, and its time if it has one."""
    if re.match(r"\s*\d{4}\D", text):
        with suppress(ValueError):
            if date := read_dates(pd.Series([text.strip()]))[0]:
                return date
    raise ValueError(f"{text[:40]!r} is not a date with the year first, like 2015-01-31 06:00")


def read_dates(cells: pd.Series, order: str | None = None) -> tuple[datetime | None, Array]:
    """The earliest date, and the seconds from it to each. Times like 01:30 count from no date."""
    if order and "%" in order:
        moments = pd.to_datetime(cells, format=order, errors="coerce", utc="%z" in order)
        refuse(cells[moments.isna()], f"is not a date of the form {order}")
    else:
        parts = cells.str.upper().str.extract(f"^({_DAY})?[t ,]*(?:{CLOCK})?$", flags=re.I)
        day, clock, seconds, half, zones = (parts[i] for i in parts)
        times = pd.to_timedelta(clock.fillna("0:00") + seconds.fillna(":00"))
        times = times.mask(half == "AM", times % _NOON).mask(half == "PM", times % _NOON + _NOON)
        if day.isna().all() and clock.notna().any():
            refuse(cells[clock.isna()], "is not a time like 06:30")
            return None, times.dt.total_seconds().to_numpy()
        refuse(cells[day.isna()], "is not a date; give its form, as in `dates: '%Y%m%d'`")
        moments = _on_first_clock(_days(day, order) + times, zones.fillna(""))
    epoch = moments.min()
    return epoch.to_pydatetime(warn=False), (moments - epoch).dt.total_seconds().to_numpy()


def _days(cells: pd.Series, order: str | None) -> pd.Series:
    """The one reading that suits every row."""
    if order is not None and order not in _FORMATS:
        raise ValueError(f"`dates` must be {', '.join(_FORMATS)} or a form like '%Y%m%d'")
    words = {day: " ".join(re.findall(r"\d+|(?<![a-z])[a-z]{3}", day.lower())) for day in {*cells}}
    readings = [
        (name, pd.to_datetime(cells.map(words), format=form, errors="coerce"))
        for name, forms in _FORMATS.items()
        for form in forms
        if name == order or (not order and (form != "%y %m %d" or "-" in cells.iloc[0]))
    ]
    _, best = max(readings, key=lambda reading: reading[1].count())
    refuse(cells[best.isna()], f"is not a {order or 'valid'} date like the others")
    whole = {name: days for name, days in readings if days.notna().all()}
    for days in whole.values():
        keys = " or ".join(f"`dates: {name}`" for name in whole)
        refuse(cells[days != best], f"can be read in two ways; add {keys}")
    return best


def _on_first_clock(moments: pd.Series, zones: pd.Series) -> pd.Series:
    ahead = pd.to_timedelta(zones.map({name: _hours_ahead(name) for name in {*zones}}), unit="h")
    zone = timezone(ahead.iloc[0]) if re.match(r"Z|UTC|GMT|[-+]", zones.iloc[0]) else None
    return (moments - ahead + ahead.iloc[0]).dt.tz_localize(zone)


def _hours_ahead(zone: str) -> float:
    """Of UTC. Of a name like EDT only summer time is known, which is all that a series needs."""
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone):
        return float(f"{offset[1]}1") * (int(offset[2]) + int(offset[3] or 0) / 60)
    return float(zone.endswith("DT") or zone in ("BST", "CEST"))
