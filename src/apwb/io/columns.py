"""Which of a table's columns is x or t, and which holds the values. A doubt is a question."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from apwb.io.dates import read_clock, read_dates
from apwb.io.no_data import is_missing
from apwb.io.table import Table, read_table
from apwb.io.units import Unit, foreign_unit
from apwb.physics.grid import Array

_NAMES = {"x": "x", "t": "time|t"}
_OTHER_NAMES = {"x": r"(dist|distance|chainage|station|km)", "t": r"(second|minute|hour|day)s?"}
_DATE_PARTS = ("y|yy|yyyy|yr|year", "mm|mo|month", "dd|dy|day", "hh|hr|hour", "mm|mn|min|minute")
_IDENTIFIER = r"(f|o|object|.*[_ ])?id|(.*[_ ])?no\.?|nr|index|point|row|#|.*_cd"
_AGENCY_MARKS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, -999999)


@dataclass(frozen=True)
class Columns:
    """Each row's point and value, NaN where it is missing, and the cells that they came from."""

    table: Table
    axis: str
    against: list[int]
    column: int
    points: Array
    values: Array
    epoch: datetime | None

    @property
    def units(self) -> tuple[Unit | None, Unit | None]:
        """Of the values, and of the points."""
        column, first = self.table.headings[self.column], self.against[0]
        in_seconds = self.epoch or self.table.kinds[first] == "clock"
        return foreign_unit(column), None if in_seconds else foreign_unit(
            self.table.headings[first]
        )

    def line(self, row: int) -> int:
        return int(self.table.cells.index[row])

    def place(self, row: int) -> str:
        return " ".join(self.table.cells[column].iloc[row] for column in self.against)

    def refuse(self, wrong: np.ndarray, why: str) -> None:
        lacks_point = np.isnan(self.points[wrong.argmax()])
        self.table.refuse(wrong, self.against[0] if lacks_point else self.column, why)


def pick_columns(
    path: Path, column: object, axes: Sequence[str], against: object, dates: str | None
) -> Columns:
    given = against if isinstance(against, list | tuple) else [against] * (against is not None)
    table = read_table(path, [column, *given])
    chosen = None if column is None else table.find("column", column)
    along = [table.find("against", each) for each in given] or _guess_axis(table, axes, chosen)
    is_dated = table.kinds[along[0]] != "number" or "%" in (dates or "") or len(along) > 2
    if not (given or is_dated) and "t" in axes and _named(table, "date.*|datum", along):
        raise ValueError(
            f"its dates are plain numbers, like {table.cells[along[0]].iloc[0]}. Give their form, "
            f"as in `dates: '%Y%m%d'`, or for a spreadsheet's count of days add "
            f"`against: {table.names[along[0]]}, stretch: 86400` and a `shift`"
        )
    axis = "t" if is_dated else _axis_of(table, along, axes)
    if axis not in axes:
        raise table.question(f"{table.cells[along[0]].iloc[0][:40]!r} is no distance", "against")
    if is_dated and len(along) == 1:
        along += _clock_and_zone(table, along[0])
    if chosen is None:
        others = [i for i in _numeric(table) if i not in along]
        others = [i for i in others if not _is_label(table, i)] or others
        if len(others) != 1:
            raise table.question("it is not clear which column to read", "column")
        chosen = others[0]
    if chosen in along:
        raise table.question(f"the column that `column` names is taken for {axis}", "against")
    epoch, points = _times(table, along, dates) if is_dated else (None, _distances(table, along))
    values = table.numbers(chosen)
    missing = is_missing(values, _AGENCY_MARKS) if epoch else is_missing(values)
    return Columns(table, axis, along, chosen, points, np.where(missing, np.nan, values), epoch)


def _named(table: Table, pattern: str, among: Sequence[int]) -> list[int]:
    return [i for i in among if re.fullmatch(pattern, table.names[i], re.I)]


def _numeric(table: Table) -> list[int]:
    """The columns of numbers, but for an index that was left without a name."""
    numeric = [i for i, kind in enumerate(table.kinds) if kind == "number"]
    return [i for i in numeric if table.headings[i] or not any(table.headings)]


def _is_label(table: Table, column: int) -> bool:
    """Whether a column only names the rows, or their gauge."""
    return bool(_named(table, _IDENTIFIER, [column])) and table.cells[column].str.isdigit().all()


def _is_monotone(table: Table, column: int) -> bool:
    steps = np.diff(table.numbers(column))
    return bool((steps > 0).all() or (steps < 0).all())


def _guess_axis(table: Table, axes: Sequence[str], chosen: int | None) -> list[int]:
    numeric = [i for i in _numeric(table) if i != chosen]
    timed = [i for kind in ("date", "clock") for i, its in enumerate(table.kinds) if its == kind]
    for ending in ("", r"(\s*/|[_ ]).*"):  # x itself wins over x_bank
        for axis in axes:
            named = _named(table, f"({_NAMES[axis]}){ending}", numeric)
            if timed and "t" in axes:  # beside dates, T may be a temperature
                named = [i for i in named if len(numeric) > (chosen is None)]
                named = [i for i in named if ending == "" and _is_monotone(table, i)]
            if named:  # several gauges may each have their own times, to their left
                twins = [i for i in named if table.names[i] == table.names[named[0]]]
                return [max((i for i in twins if i < (chosen or 0)), default=named[0])]
    if "t" in axes and (timed := timed[:1] or _date_parts(table)):
        return timed
    for axis in axes:
        for i in _named(table, f"{_OTHER_NAMES[axis]}([_ ].*)?", numeric):
            if _is_monotone(table, i):
                return [i]
    if len(plan := _named(table, "(east|north)(ing)?", numeric)) == 2 and "x" in axes:
        raise ValueError(
            "its points lie on a map. To measure x along them from the first, add "
            f"`against: [{', '.join(table.names[i] for i in plan)}]`"
        )
    if chosen is None and len(numeric) > 2 and _is_label(table, numeric[0]):
        numeric = numeric[1:]
    if len(numeric) < 1 + (chosen is None):
        raise table.question(f"it is not clear which column is {' or '.join(axes)}", "against")
    first, *others = numeric
    points = table.numbers(first)
    counts_rows = table.names[first] and points[0] in (0, 1) and (np.diff(points) == 1).all()
    has_rival = chosen is not None and any(_is_monotone(table, i) for i in others)
    is_label = _is_label(table, first) and (has_rival or _named(table, "(f|o|object)id", [first]))
    if is_label or (counts_rows and has_rival):
        raise table.question(f"{table.names[first]} may only count the rows", "against")
    return [first]


def _date_parts(table: Table) -> list[int]:
    """Year, month, day and perhaps hour and minute, side by side."""
    for start in _named(table, _DATE_PARTS[0], range(len(table.names))):
        parts = zip(range(start, len(table.names)), _DATE_PARTS, strict=False)
        found = [i for i, pattern in parts if _named(table, pattern, [i])]
        if found[:3] == [start, start + 1, start + 2]:
            return found
    return []


def _clock_and_zone(table: Table, date: int) -> list[int]:
    later = range(date + 1, len(table.kinds))
    needs_clock = ":" not in "".join(table.cells[date].iloc[:3])
    clocks = [i for i, kind in enumerate(table.kinds) if kind == "clock" and needs_clock]
    halves = [i for i in later if table.cells[i].iloc[0].upper() in ("AM", "PM")]
    return clocks[:1] + halves[:1] + _named(table, "tz(_cd)?|(time ?)?zone", later)[:1]


def _axis_of(table: Table, along: list[int], axes: Sequence[str]) -> str:
    if len(along) > 1:
        return "x"
    for axis in axes:
        pattern = rf"({_NAMES[axis]}|{_OTHER_NAMES[axis]})((\s*/|[_ ]).*)?"
        if len(axes) == 1 or _named(table, pattern, along):
            return axis
    raise ValueError(
        "it is not clear whether this is a profile in x or a series in time; "
        "name that column `x` or `t` in a heading, as in `t,rain`"
    )


def _times(table: Table, along: list[int], dates: str | None) -> tuple[datetime | None, Array]:
    first, *others = (table.cells[i] for i in along)
    if table.kinds[along[0]] == "clock":
        return None, read_clock(first.str.cat(others, sep=" ") if others else first)
    if table.kinds[along[0]] == "number" and len(along) > 2 and not dates:
        dates = " ".join(["%Y", "%m", "%d", "%H", "%M", "%S"][: len(along)])
    return read_dates(first.str.cat(others, sep=" ").str.strip() if others else first, dates)


def _distances(table: Table, along: list[int]) -> Array:
    """One column as it stands, or the length of the path through the points that two give."""
    places = np.array([table.numbers(i) for i in along])
    missing = is_missing(places).any(axis=0)
    if len(along) == 2:
        places[0, ~missing] = np.r_[0, np.hypot(*np.diff(places[:, ~missing])).cumsum()]
    return np.where(missing, np.nan, places[0])
