"""One column of a table against x or t: a profile, a series, or measurements."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from apwb.io.columns import axis_named, guess_axis, guess_values, with_clock_and_zone
from apwb.io.dates import read_dates
from apwb.io.no_data import is_missing
from apwb.io.profile import Gap, Profile
from apwb.io.table import Column, read_table
from apwb.io.text import naming, refuse
from apwb.io.units import Unit, foreign_unit
from apwb.physics.grid import Array

_AGENCY_MARKS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, -999999)


class Rows(NamedTuple):
    """Each row's point and value, NaN where it is missing, and the cells that they came from."""

    points: Array
    values: Array
    axis: str
    epoch: datetime | None
    unit: Unit | None
    axis_unit: Unit | None
    point_cells: pd.Series
    value_cells: pd.Series


def read_rows(
    path: Path,
    column: object = None,
    axes: Sequence[str] = ("t",),
    against: object = None,
    dates: str | None = None,
) -> Rows:
    """Read a column against one of `axes`. A ValueError omits the file's name."""
    given = against if isinstance(against, list | tuple) else [against] * (against is not None)
    table = read_table(path, [column, *given])
    chosen = None if column is None else table.find("column", column)
    along = [table.find("against", each) for each in given] or guess_axis(table, axes, chosen)
    is_dated = along[0].kind != "number" or "%" in (dates or "") or len(along) > 2
    if not (given or is_dated) and "t" in axes and along[0].is_named("date.*|datum"):
        raise ValueError(
            f"its dates are plain numbers, like {along[0].cells.iloc[0]}. Give their form, "
            f"as in `dates: '%Y%m%d'`, or for a spreadsheet's count of days add "
            f"`against: {along[0].name}, stretch: 86400` and a `shift`"
        )
    axis = "t" if is_dated else "x" if along[1:] else axis_named(along[0], axes)
    if axis not in axes:
        raise table.question(f"{along[0].cells.iloc[0][:40]!r} is no distance", "against")
    if is_dated and len(along) == 1:
        along = with_clock_and_zone(table, along[0])
    chosen = chosen or guess_values(table, along)
    if chosen in along:
        raise table.question(f"the column that `column` names is taken for {axis}", "against")
    table.refuse_doubtful_commas([chosen] if is_dated else [*along, chosen])
    first, *others = (each.cells for each in along)
    places = first.str.cat(others, sep=" ").str.strip() if others else first
    if along[0].kind == "number" and len(along) > 2:
        dates = dates or " ".join(["%Y", "%m", "%d", "%H", "%M", "%S"][: len(along)])
    epoch, points = read_dates(places, dates) if is_dated else (None, _distances(along))
    missing = is_missing(chosen.numbers, _AGENCY_MARKS) if epoch else is_missing(chosen.numbers)
    values = np.where(missing, np.nan, chosen.numbers)
    units = foreign_unit(chosen.heading), None if is_dated else foreign_unit(along[0].heading)
    return Rows(points, values, axis, epoch, *units, places, chosen.cells)


def read_profile(
    path: Path,
    column: object = None,
    axes: Sequence[str] = ("x",),
    name: str | None = None,
    *,
    against: object = None,
    dates: str | None = None,
    gaps: str | None = None,
) -> Profile:
    """The rows that have a value, in ascending order. Only a dated series may have gaps."""
    name = name or str(path)
    with naming(path):
        if gaps not in (None, "bridge"):
            raise ValueError(f"`gaps` can only be `bridge`, not {str(gaps)[:40]!r}")
        rows = read_rows(path, column, axes, against, dates)
        missing = np.isnan(rows.points + rows.values)
        if not (gaps or rows.epoch):
            cells = rows.point_cells.where(np.isnan(rows.points), rows.value_cells)
            refuse(cells[missing], "marks a missing value; add `gaps: bridge` to pass over it")
        kept = _rising(rows, np.flatnonzero(~missing))
    found = tuple(_gaps(rows, kept, name)) if rows.epoch and not gaps else ()
    units = rows.unit, rows.axis_unit
    return Profile(name, rows.points[kept], rows.values[kept], rows.axis, rows.epoch, *units, found)


def _distances(along: list[Column]) -> Array:
    """One column as it stands, or the length of the path through the points that two give."""
    places = np.array([each.numbers for each in along])
    missing = is_missing(places).any(axis=0)
    if len(along) == 2:
        places[0, ~missing] = np.r_[0, np.hypot(*np.diff(places[:, ~missing])).cumsum()]
    return np.where(missing, np.nan, places[0])


def _rising(rows: Rows, kept: np.ndarray) -> np.ndarray:
    if len(kept) < 2:
        raise ValueError("needs two rows with values at least")
    direction, axis = 1 if rows.points[kept[-1]] > rows.points[kept[0]] else -1, rows.axis
    for i in np.flatnonzero(direction * np.diff(rows.points[kept]) <= 0)[:1]:
        (_, before), (line, place) = rows.point_cells.iloc[kept[i : i + 2]].items()
        hint = f"For a jump, give two {axis} that are close; if {axis} is in another column, "
        hint += "add `against: NAME`"
        if rows.epoch:
            hint = "Where clocks go back, each date needs its zone, as in 01:30-05:00"
        raise ValueError(
            f"line {line}: {axis} = {place} follows {before}, "
            f"but {axis} must rise or fall strictly. {hint}"
        )
    return kept[::direction]


def _gaps(rows: Rows, kept: np.ndarray, name: str) -> Iterator[Gap]:
    """Where rows have no value, or rows that the series' rhythm calls for are absent."""
    steps = np.diff(rows.points[kept])
    relative = steps / np.sort(steps)[(len(steps) - 1) // 2]
    is_regular = np.sum(np.abs(relative - 1) < 0.15) > max(len(steps) / 2, 1)
    # Three like steps in a row are a change of rhythm.
    thrice = (steps[:-2] == steps[1:-1]) & (steps[1:-1] == steps[2:])
    in_rhythm = np.convolve(np.r_[thrice, 0], [1, 1, 1])[: len(steps)] > 0
    skips = (relative > (1.5 if is_regular else 20)) & ~in_rhythm
    for i in np.flatnonzero(skips | (np.abs(np.diff(kept)) > 1)):
        (line, before), (next_line, after) = rows.point_cells.iloc[kept[i : i + 2]].items()
        start, end = rows.points[kept[i : i + 2]].tolist()
        message = (
            f"{name} has no values between {before} and {after} (lines {line} and {next_line}), "
            "so the run bridges that gap. Add `gaps: bridge` if that will do"
        )
        yield Gap(start, end, message)
