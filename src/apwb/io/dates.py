"""Dates and times of day, as agencies publish them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone

import pandas as pd

from apwb.io.text import refuse
from apwb.physics.grid import Array

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = (
    rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{1,4}}[-/ ]?{_MONTH}[-/ ]?\d{{1,4}}"
    rf"|{_MONTH} \d\d?,? \d{{4}}"
)
_ZONE = r"z|utc|gmt|[a-z]{1,2}[sd]t|ces?t|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?"
CLOCK = rf"(\d{{1,3}}):(\d\d)(?::(\d\d(?:\.\d*)?))? ?([ap]m)? ?({_ZONE})?"
MOMENT = rf"({_DAY})(?:[t ,]+{CLOCK})?"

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
    zone = None
    if order and "%" in order:
        moments = pd.to_datetime(cells, format=order, errors="coerce", utc=True)
        refuse(cells[moments.isna()], f"is not a date of the form {order}")
        moments = moments if "%z" in order else moments.dt.tz_localize(None)
    elif re.fullmatch(CLOCK, cells.iloc[0], re.I):
        parts = cells.str.extract(f"^(){CLOCK}$", flags=re.I)
        refuse(cells[parts[1].isna()], "is not a time like 06:30")
        return None, _seconds(parts).to_numpy()
    else:
        parts = cells.str.extract(f"^{MOMENT}$", flags=re.I)
        refuse(cells[parts[0].isna()], "is not a date; give its form, as in `dates: '%Y%m%d'`")
        zones = parts[5].fillna("").str.upper()
        ahead = zones.map({name: _hours_ahead(name) for name in zones.unique()})
        on_first_clock = _seconds(parts) - 3600 * (ahead - ahead.iloc[0])
        moments = _days(parts[0], order) + pd.to_timedelta(on_first_clock, unit="s")
        if re.match(r"Z|UTC|GMT|[-+]", zones.iloc[0]):
            zone = timezone(timedelta(hours=float(ahead.iloc[0])))
    epoch = moments.min()
    seconds = (moments - epoch).dt.total_seconds().to_numpy()
    return epoch.to_pydatetime(warn=False).replace(tzinfo=zone or epoch.tzinfo), seconds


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


def _seconds(parts: pd.DataFrame) -> pd.Series:
    hours, minutes, seconds = (parts[i].astype(float).fillna(0) for i in (1, 2, 3))
    refuse((parts[1] + ":" + parts[2])[(minutes > 59) | (seconds >= 61)], "is not a time")
    half = parts[4].fillna("").str.lower()
    return 3600 * hours.where(half == "", hours % 12 + 12 * (half == "pm")) + 60 * minutes + seconds


def _hours_ahead(zone: str) -> float:
    """Of UTC. Of a name like EDT only summer time is known, which is all that a series needs."""
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone):
        return float(f"{offset[1]}1") * (int(offset[2]) + int(offset[3] or 0) / 60)
    return float(zone.endswith("DT") or zone in ("BST", "CEST"))
