"""One column of a table against x or t: a profile, a series, or measurements."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from apwb.errors import CaseError
from apwb.io.no_data import is_fill_value as is_fill_value
from apwb.io.units import Unit
from apwb.physics.grid import Array

if TYPE_CHECKING:
    from apwb.io.columns import Columns

#: What a case may say beside `file`.
TABLE_KEYS = ("column", "against", "dates", "gaps")


class Gap(NamedTuple):
    """Two neighbouring points of a dated series, between which values are missing."""

    start: float
    end: float
    message: str


@dataclass(frozen=True, eq=False)
class Profile:
    """Values at ascending `points` of x, or of t, which came from `file`."""

    file: str
    points: Array
    values: Array
    axis: str = "x"
    #: In a dated series, the date of t = 0. The points are seconds.
    epoch: datetime | None = None
    #: The units that the headings name, unless they are SI.
    unit: Unit | None = None
    axis_unit: Unit | None = None
    gaps: tuple[Gap, ...] = ()

    def __post_init__(self) -> None:
        points, values = self.points, self.values
        if points.ndim != 1 or len(points) < 2 or points.shape != values.shape:
            raise ValueError(f"a table needs as many {self.axis} as values, and two at least")
        if not (np.isfinite([points, values]).all() and (points[1:] > points[:-1]).all()):
            raise ValueError(f"a table must be finite, and its {self.axis} must rise strictly")
        points.flags.writeable = values.flags.writeable = False


class Measurements(NamedTuple):
    """Like a profile, but only to be compared with, so points may repeat or be missing."""

    file: str
    points: Array
    values: Array
    epoch: datetime | None = None
    unit: Unit | None = None
    axis_unit: Unit | None = None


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
    """Read a column against one of `axes`. If there is a choice, the file must make it."""
    name = name or str(path)
    with _columns(path, column, axes, against, dates) as read:
        if gaps not in (None, "bridge"):
            raise ValueError(f"`gaps` can only be `bridge`, not {str(gaps)[:40]!r}")
        missing = np.isnan(read.points + read.values)
        if not (gaps or read.epoch):
            read.refuse(missing, "marks a missing value; add `gaps: bridge` to pass over it")
        rows = _rising(read, np.flatnonzero(~missing))
        found = tuple(_gaps(read, rows, name)) if read.epoch and not gaps else ()
    points, values = read.points[rows], read.values[rows]
    return Profile(name, points, values, read.axis, read.epoch, *read.units, found)


def read_measurements(
    path: Path,
    column: object = None,
    axis: str = "t",
    *,
    against: object = None,
    dates: str | None = None,
) -> Measurements:
    """The rows that have a value, in ascending order."""
    with _columns(path, column, [axis], against, dates) as read:
        rows = np.flatnonzero(~np.isnan(read.points + read.values))
        if not len(rows):
            raise ValueError("that column holds no values")
    rows = rows[np.argsort(read.points[rows], kind="stable")]
    return Measurements(str(path), read.points[rows], read.values[rows], read.epoch, *read.units)


@contextmanager
def _columns(
    path: Path, column: object, axes: Sequence[str], against: object, dates: str | None
) -> Iterator["Columns"]:
    from apwb.io.columns import pick_columns  # pandas, which a case without files is spared

    try:
        yield pick_columns(path, column, axes, against, None if dates is None else str(dates))
    except CaseError:
        raise
    except ValueError as error:
        raise CaseError(f"{path}: {error}") from None


def _rising(read: "Columns", rows: np.ndarray) -> np.ndarray:
    if len(rows) < 2:
        raise ValueError("needs two rows with values at least")
    direction, axis = 1 if read.points[rows[-1]] > read.points[rows[0]] else -1, read.axis
    for i in np.flatnonzero(direction * np.diff(read.points[rows]) <= 0)[:1]:
        before, row = rows[i : i + 2]
        hint = f"For a jump, give two {axis} that are close; if {axis} is in another column, "
        hint += "add `against: NAME`"
        if read.epoch:
            hint = "Where clocks go back, each date needs its zone, as in 01:30-05:00"
        raise ValueError(
            f"line {read.line(row)}: {axis} = {read.place(row)} follows {read.place(before)}, "
            f"but {axis} must rise or fall strictly. {hint}"
        )
    return rows[::direction]


def _gaps(read: "Columns", rows: np.ndarray, name: str) -> Iterator[Gap]:
    """Where rows have no value, or rows that the series' rhythm calls for are absent."""
    steps = np.diff(read.points[rows])
    relative = steps / np.sort(steps)[(len(steps) - 1) // 2]
    is_regular = np.sum(np.abs(relative - 1) < 0.15) > max(len(steps) / 2, 1)
    # Three like steps in a row are a change of rhythm.
    thrice = (steps[:-2] == steps[1:-1]) & (steps[1:-1] == steps[2:])
    in_rhythm = np.convolve(np.r_[thrice, 0], [1, 1, 1])[: len(steps)] > 0
    skips = (relative > (1.5 if is_regular else 20)) & ~in_rhythm
    for i in np.flatnonzero(skips | (np.abs(np.diff(rows)) > 1)):
        before, after = rows[i : i + 2]
        yield Gap(
            float(read.points[before]),
            float(read.points[after]),
            f"{name} has no values between {read.place(before)} and {read.place(after)} "
            f"(lines {read.line(before)} and {read.line(after)}), so the run bridges that gap. "
            "Add `gaps: bridge` if that will do",
        )
