"""Dates and times of day, as agencies publish them."""

import re
from datetime import datetime, timedelta, timezone
from typing import TYPE_CHECKING

from apwb.physics.grid import Array

if TYPE_CHECKING:
    import pandas as pd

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
    import pandas as pd

    if not re.match(r"\s*\d{4}\D", text):
        raise ValueError(f"write the date {text[:40]!r} with the year first, as 2015-01-31 06:00")
    try:
        return read_dates(pd.Series([text.strip()]))[0]
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date like 2015-01-31 06:00") from None


def seconds_between(earlier: datetime, later: datetime) -> float:
    """A date without a time zone is taken to be in that of the other."""
    if earlier.tzinfo is None or later.tzinfo is None:
        earlier, later = earlier.replace(tzinfo=None), later.replace(tzinfo=None)
    return (later - earlier).total_seconds()


def read_dates(cells: "pd.Series", order: str | None = None) -> tuple[datetime, Array]:
    """The earliest date, and the seconds from it to each. The index holds the lines' numbers."""
    import pandas as pd  # a third of a second, which a case without files is spared

    zone = None
    if order and "%" in order:
        moments = pd.to_datetime(cells, format=order, errors="coerce", utc=True)
        _refuse(cells, moments.isna(), f"is not a date of the form {order}")
        moments = moments if "%z" in order else moments.dt.tz_localize(None)
    else:
        parts = cells.str.extract(f"^{MOMENT}$", flags=re.I)
        _refuse(cells, parts[0].isna(), "is not a date; give its form, as in `dates: '%Y%m%d'`")
        moments = _days(parts[0], order) + pd.to_timedelta(_seconds(parts), unit="s")
        zones = parts[5].fillna("").str.upper()
        ahead = zones.map({name: _hours_ahead(name) for name in zones.unique()})
        moments -= pd.to_timedelta(ahead - ahead.iloc[0], unit="h")  # on the first row's clock
        if re.match(r"Z|UTC|GMT|[-+]", zones.iloc[0]):
            zone = timezone(timedelta(hours=float(ahead.iloc[0])))
    epoch = moments.min()
    seconds = (moments - epoch).dt.total_seconds().to_numpy()
    return epoch.to_pydatetime(warn=False).replace(tzinfo=zone or epoch.tzinfo), seconds


def read_clock(cells: "pd.Series") -> Array:
    """The seconds in times such as 01:30, which are hours and minutes."""
    parts = cells.str.extract(f"^(){CLOCK}$", flags=re.I)
    _refuse(cells, parts[1].isna(), "is not a time like 06:30")
    return _seconds(parts).to_numpy()


def _days(cells: "pd.Series", order: str | None) -> "pd.Series":
    """The one reading that suits every row."""
    import pandas as pd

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
    _refuse(cells, best.isna(), f"is not a {order or 'valid'} date like the others")
    whole = {name: days for name, days in readings if days.notna().all()}
    for days in whole.values():
        keys = " or ".join(f"`dates: {name}`" for name in whole)
        _refuse(cells, days != best, f"can be read in two ways; add {keys}")
    return best


def _seconds(parts: "pd.DataFrame") -> "pd.Series":
    hours, minutes, seconds = (parts[i].astype(float).fillna(0) for i in (1, 2, 3))
    _refuse(parts[1] + ":" + parts[2], (minutes > 59) | (seconds >= 61), "is not a time")
    half = parts[4].fillna("").str.lower()
    return 3600 * hours.where(half == "", hours % 12 + 12 * (half == "pm")) + 60 * minutes + seconds


def _hours_ahead(zone: str) -> float:
    """Of UTC. Of a name like EDT only summer time is known, which is all that a series needs."""
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone):
        return float(f"{offset[1]}1") * (int(offset[2]) + int(offset[3] or 0) / 60)
    return float(zone.endswith("DT") or zone in ("BST", "CEST"))


def _refuse(cells: "pd.Series", wrong: "pd.Series", why: str) -> None:
    for line, cell in cells[wrong].head(1).items():
        raise ValueError(f"line {line}: {cell[:40]!r} {why}")
