"""Which of a table's columns is x or t, and which holds the values. A doubt is a question."""

import re
from collections.abc import Sequence

import numpy as np

from apwb.io.table import Column, Table

_NAMES = {"x": "x", "t": "time|t"}
_OTHER_NAMES = {"x": "dist|distance|chainage|station|km", "t": "(second|minute|hour|day)s?"}
_ENDING = r"((\s*/|[_ ]).*)?"  # as in x_bank and t/s
_DATE_PARTS = r"(y|yy|yyyy|yr|year) (mm|mo|month) (dd|dy|day) ((hh|hr|hour) (m[mn] |min\w* )?)?"
_IDENTIFIER = r"(f|o|object|.*[_ ])?id|(.*[_ ])?no\.?|nr|index|point|row|#|.*_cd"


def guess_axis(table: Table, axes: Sequence[str], values: Column | None) -> list[Column]:
    """The column of x or t, or the columns that make up a date."""
    numeric = [each for each in table.numeric if each is not values]
    if "t" in axes and (dated := [c for k in ("date", "clock") for c in table if c.kind == k]):
        if dated[0].kind == "clock":  # its days may be in a form that was not recognised
            dated = [each for each in table if each.is_named("date|datum")] or dated
        # Beside dates, T may be a temperature.
        timed = [c for c in numeric if c.is_named("time|t") and _is_monotone(c)]
        return (timed if timed and (values or numeric[1:]) else dated)[:1]
    for pattern in (f"({_NAMES[axis]}){ending}" for ending in ("", _ENDING) for axis in axes):
        if named := [each for each in numeric if each.is_named(pattern)]:
            # Several gauges may each have their own times, to their left.
            left = table[: table.index(values)] if values else []
            return [each for each in left if each.name == named[0].name][-1:] or named[:1]
    if "t" in axes and (parts := _date_parts(table)):
        return parts
    for pattern in (f"({_OTHER_NAMES[axis]}){_ENDING}" for axis in axes):
        if named := [each for each in numeric if each.is_named(pattern) and _is_monotone(each)]:
            return named[:1]
    plan = [each.name for each in numeric if each.is_named("(east|north)(ing)?")]
    if len(plan) == 2 and "x" in axes:
        raise ValueError(
            "its points lie on a map. To measure x along them from the first, add "
            f"`against: [{', '.join(plan)}]`"
        )
    if not values and len(numeric) > 2 and _is_label(numeric[0]):
        numeric = numeric[1:]
    if len(numeric) < (1 if values else 2):
        raise table.question(f"it is not clear which column is {' or '.join(axes)}", "against")
    first, *others = numeric
    counts = first.name and first.numbers[0] in (0, 1) and (np.diff(first.numbers) == 1).all()
    has_rival = values and any(map(_is_monotone, others))
    if first.is_named("(f|o|object)id") or (has_rival and (counts or _is_label(first))):
        raise table.question(f"{first.name} may only count the rows", "against")
    return [first]


def guess_values(table: Table, along: list[Column]) -> Column:
    others = [each for each in table.numeric if each not in along]
    others = [each for each in others if not _is_label(each)] or others
    if len(others) != 1:
        raise table.question("it is not clear which column to read", "column")
    return others[0]


def axis_named(column: Column, axes: Sequence[str]) -> str:
    for axis in axes:
        if len(axes) == 1 or column.is_named(f"({_NAMES[axis]}|{_OTHER_NAMES[axis]}){_ENDING}"):
            return axis
    raise ValueError(
        "it is not clear whether this is a profile in x or a series in time; "
        "name that column `x` or `t` in a heading, as in `t,rain`"
    )


def with_clock_and_zone(table: Table, date: Column) -> list[Column]:
    later = table[table.index(date) + 1 :]
    needs_clock = ":" not in "".join(date.cells.iloc[:3])
    clocks = [each for each in table if each.kind == "clock" and needs_clock]
    halves = [each for each in later if each.cells.iloc[0].upper() in ("AM", "PM")]
    zones = [each for each in later if each.is_named("tz(_cd)?|(time ?)?zone")]
    return [date, *clocks[:1], *halves[:1], *zones[:1]]


def _date_parts(table: Table) -> list[Column]:
    """Year, month, day and perhaps hour and minute, side by side."""
    for start in range(len(table)):
        if found := re.match(_DATE_PARTS, "".join(f"{c.name} " for c in table[start:]), re.I):
            return table[start : start + len(found[0].split())]
    return []


def _is_label(column: Column) -> bool:
    """Whether a column only names the rows, or their gauge."""
    return column.is_named(_IDENTIFIER) and column.cells.str.isdigit().all()


def _is_monotone(column: Column) -> bool:
    steps = np.diff(column.numbers)
    return bool((steps > 0).all() or (steps < 0).all())
