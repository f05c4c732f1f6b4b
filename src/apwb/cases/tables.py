"""A field that is a table: a profile in x, or a series in t."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from apwb.cases.file_name import as_file
from apwb.cases.functions import real_array
from apwb.cases.keys import allow_only, read_keys
from apwb.cases.scalars import as_date, as_items, as_number, as_truth
from apwb.io.profile import Gap, Profile, seconds_between
from apwb.io.units import Unit
from apwb.physics.grid import Array, Axis

#: The keys beside `file` that say how to read it.
TABLE_KEYS = ("column", "against", "dates", "gaps")
#: The start and the end of a run.
Span = tuple[float, float]


def _stretch(given: Any) -> float:
    if (factor := as_number(given)) <= 0:
        raise ValueError(f"must be greater than 0, not {factor:g}")
    return factor


def _number_or(word: str) -> Callable[[Any], float | str]:
    def read(given: Any) -> float | str:
        try:
            return word if str(given).strip().lower() == word else as_number(given)
        except ValueError:
            raise ValueError(f"must be `{word}` or a number, not {str(given)[:60]!r}") from None

    return read


def _column(given: Any) -> Any:
    """A column's name or number, or several, in a form that can be stored."""
    items = as_items(given)
    return tuple(map(str, items)) if items else str(given)


_ADJUSTMENTS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("scale", "offset", "shift", "until"), as_number),
    **{"stretch": _stretch, "hold": as_truth},
    **{"before": _number_or("first"), "after": _number_or("last")},
}
#: What reading a file found out, which a stored table keeps.
_FINDINGS: dict[str, Callable[[Any], Any]] = {
    "epoch": as_date,
    **dict.fromkeys(("unit", "axis_unit"), lambda unit: Unit(str(unit[0]), as_number(unit[1]))),
    "missing": lambda gaps: tuple(Gap(as_number(a), as_number(b), str(why)) for a, b, why in gaps),
}


@dataclass(frozen=True, eq=False)
class Table(Profile):
    """Rows as they were read, and the `keys` that the case gave beside the file's name."""

    keys: Mapping[str, Any] = field(default_factory=dict)

    def as_keys(self) -> dict[str, Any]:
        """The mapping that `as_table` takes back."""
        found: dict[str, Any] = {
            "epoch": self.epoch,
            "unit": self.unit,
            "axis_unit": self.axis_unit,
        }
        found |= {"missing": self.gaps} if self.gaps else {}
        rows = {"file": self.file, self.axis: self.points, "values": self.values}
        return rows | dict(self.keys) | {key: value for key, value in found.items() if value}

    def over(self, axis: Axis) -> Profile:
        """A profile as the keys adjust it. It must reach the first and the last cell's centre."""
        slack = 1e-3 * axis.width  # for centres that were written with few digits
        profile = self._adjusted((axis.low - axis.width, axis.high + axis.width))
        first, last = profile.points[[0, -1]]
        if first > axis.centres[0] + slack or last < axis.centres[-1] - slack:
            raise ValueError(
                f"{self.file} runs from x = {first:.12g} to {last:.12g}, "
                f"which does not cover the domain [{axis.low:.12g}, {axis.high:.12g}]"
            )
        return profile

    def during(self, span: Span, epoch: datetime | None) -> Profile:
        """A series as the keys adjust it, on the case's clock. It must cover the run."""
        series = self._adjusted(span, epoch)
        (start, end), (first, last) = span, series.points[[0, -1]]
        slack = 1e-12 * max(end, float(np.abs(self.points).max()))
        if first > start + slack:
            raise ValueError(
                f"{self.file} starts at t = {first:.12g}, after the run does; add a row at "
                f"t = {start:.12g}, or `before: first` or `before: 0` for the time until then, or "
                + ("write a later `epoch`" if self.epoch else f"`shift: {-first:.12g}` to move it")
            )
        if last < end - slack:
            raise ValueError(
                f"{self.file} ends at t = {last:.12g}, before t_end = {end:.12g}; add "
                f"`after: last` or `after: 0` for the time from then on, or write "
                f"`t_end: {last:.12g}`. Its times must be in the unit of t_end"
            )
        return series

    def doubts(self, span: Span, epoch: datetime | None) -> Iterator[str]:
        """Units that were not converted, and gaps that the run crosses."""
        if self.unit and "scale" not in self.keys:
            yield self.unit.advice(self.file)
        if self.axis_unit and "stretch" not in self.keys:
            yield self.axis_unit.advice(self.file, "stretch")
        crossed = [
            gap.message
            for gap in self.gaps
            if self._moved(gap.start, epoch) < span[1] and self._moved(gap.end, epoch) > span[0]
        ]
        if crossed:
            yield crossed[0] + (f" ({len(crossed) - 1} more in this run)" if crossed[1:] else "")

    def _moved(self, points: Any, epoch: datetime | None) -> Any:
        since = seconds_between(epoch, self.epoch) if epoch and self.epoch else 0.0
        return points * self.keys.get("stretch", 1.0) + (since + self.keys.get("shift", 0.0))

    def _adjusted(self, needed: Span, epoch: datetime | None = None) -> Profile:
        """Linear between its points. A jump is a ramp too steep to matter, just before its row."""
        keys, points = self.keys, self._moved(self.points, epoch)
        values = self.values * keys.get("scale", 1.0) + keys.get("offset", 0.0)
        if "until" in keys:
            kept = points <= keys["until"] + 4 * np.spacing(np.abs(self.points).max())
            if kept.sum() < 2:
                raise ValueError(
                    f"until: {keys['until']:.12g} leaves fewer than two rows of {self.file}, "
                    f"whose second is at {self.axis} = {points[1]:.12g}"
                )
            points, values = points[kept], values[kept]
        brief = max(1e-10 * np.diff(points).min(), 4 * np.spacing(np.abs(points).max()))
        if keys.get("hold"):
            points = np.column_stack((points - brief, points)).ravel()[1:]
            values = values.repeat(2)[:-1]
        if "before" in keys:
            value = values[0] if keys["before"] == "first" else keys["before"]
            earliest = min(needed[0], points[0] - 2 * brief)
            points, values = np.r_[earliest, points[0] - brief, points], np.r_[value, value, values]
        if "after" in keys:
            value = values[-1] if keys["after"] == "last" else keys["after"]
            latest = max(needed[1], points[-1] + 2 * brief)
            points, values = np.r_[points, points[-1] + brief, latest], np.r_[values, value, value]
        return Profile(self.file, points, values, self.axis)


def as_table(given: Mapping[str, Any] | Profile, axes: Sequence[str]) -> Table:
    """`{file: ...}`, the rows themselves, or a Profile. Its axis must be among `axes`."""
    if isinstance(given, Profile):
        table = Table(**vars(given))
    else:
        inline = "values" in given
        rows = ["values", *axes, *_FINDINGS] if inline else []
        allow_only(given, ["file", *rows, *TABLE_KEYS, *_ADJUSTMENTS])
        choices = read_keys(given, dict.fromkeys(TABLE_KEYS, _column))
        keys = choices | read_keys(given, _ADJUSTMENTS)
        if inline:
            profile = _inline(given, axes)
        else:
            from apwb.io.profile_file import read_profile  # pandas, which is slow to import

            file = as_file(given.get("file"))
            profile = read_profile(file.path, axes=axes, name=file.name, **choices)
        table = Table(**vars(profile), keys=keys)
    if table.axis not in axes:
        raise ValueError(f"this table must be in {axes[0]}, not in {table.axis}")
    return table


def interpolated(profile: Profile, x: Array) -> Array:
    """Linear between the points, and beyond them."""
    known_x, known = profile.points, profile.values
    values = np.interp(x, known_x, known)
    with np.errstate(all="ignore"):
        for outside, end, inner in ((x < known_x[0], 0, 1), (x > known_x[-1], -1, -2)):
            slope = (known[inner] - known[end]) / (known_x[inner] - known_x[end])
            values[outside] = known[end] + slope * (x[outside] - known_x[end])
    return values


def _inline(given: Mapping[str, Any], axes: Sequence[str]) -> Profile:
    axis = next((axis for axis in axes if axis in given), axes[0])
    points, values = real_array(given.get(axis, ())), real_array(given["values"])
    try:
        found = read_keys(given, _FINDINGS)
    except (TypeError, IndexError, KeyError):
        raise ValueError("a table's `unit` and `missing` are for apwb to write") from None
    gaps = found.pop("missing", ())
    return Profile(str(given.get("file") or "the table"), points, values, axis, **found, gaps=gaps)
