"""A table of values against x or t, as people and their programs write it."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from apwb.errors import CaseError
from apwb.io.text import read_text
from apwb.physics.grid import Array
from apwb.size_limits import MAX_PROFILE_BYTES, MAX_PROFILE_LINES

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|[-+]?(nan|inf(inity)?)")
_NUMERIC_START = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # a spreadsheet's #DIV/0! is no comment
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_UNIT = re.compile(r"\s*[\[(][^\])]*[\])]")
_AXIS_NAMES = {"x": "x", "t": "time|t"}
# A comma may be a decimal mark, so it is the last separator to be tried.
_SEPARATORS = (";", "\t", "|", " ", ",")
_NETCDF_FILL, _FLOAT32_MAX, _SURVEY_FILL = 9.96921e36, 3.40282e38, -9999

Lines = list[tuple[int, str]]
Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True, eq=False)
class Profile:
    """Values at ascending `points` of x, or of t, which came from `file`."""

    file: str
    points: Array
    values: Array
    axis: str = "x"

    def __post_init__(self) -> None:
        points, values = self.points, self.values
        if points.ndim != 1 or len(points) < 2 or points.shape != values.shape:
            raise ValueError(f"a table needs as many {self.axis} as values, and two at least")
        if not (np.isfinite([points, values]).all() and (points[1:] > points[:-1]).all()):
            raise ValueError(f"a table must be finite, and its {self.axis} must rise strictly")
        points.flags.writeable = values.flags.writeable = False


def is_fill_value(values: Array) -> np.ndarray:
    """Where a value is one that netCDF or a raster format writes for "no data"."""
    size = np.abs(values)
    return (np.abs(size / _NETCDF_FILL - 1) < 1e-3) | (np.abs(size / _FLOAT32_MAX - 1) < 1e-3)


def read_profile(
    path: Path, column: str | None = None, axes: Sequence[str] = ("x",), name: str | None = None
) -> Profile:
    """Read a column against one of `axes`. If there is a choice, the heading must name it."""
    text = read_text(path, MAX_PROFILE_BYTES)
    if text.count("\n") > MAX_PROFILE_LINES:
        raise CaseError(f"{path} has more than the limit of {MAX_PROFILE_LINES} lines")
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|\"'")]
    try:
        axis, rows = _named_columns(lines, column, axes) or _two_columns(lines, axes)
        points, values = _ascending(_numbers(rows), [n for n, _ in rows], axis)
    except (ValueError, csv.Error) as error:
        raise CaseError(f"{path}: {error}") from None
    return Profile(name or str(path), points, values, axis)


def _two_columns(lines: Lines, axes: Sequence[str]) -> tuple[str, Rows]:
    """The axis and the rows of a table that needs no heading. A row may end in a note."""
    start, separator = _first_row(lines, axes)
    rows = [(n, _without_note(cells)) for n, cells in _rows(lines[start:], separator)]
    heading = _heading(lines[:start], separator, len(rows[0][1]), axes)
    if heading and heading[0] == "":  # the index column that pandas and R write
        heading, rows = heading[1:], [(n, cells[1:]) for n, cells in rows]
    axis, position = _find_axis(heading, axes) or (_only_axis(axes), 0)
    for n, cells in rows:
        if len(cells) != 2:
            hint = "; to pick one, name them in a heading and add `column`"
            hint += ". Also, decimal commas need ; or a tab between columns" * (separator == ",")
            raise ValueError(
                f"line {n} has {len(cells)} value(s), not {axis} and one more"
                + hint * (len(cells) > 2)
            )
    return axis, [(n, cells[::-1]) for n, cells in rows] if position else rows


def _named_columns(
    lines: Lines, column: str | None, axes: Sequence[str]
) -> tuple[str, Rows] | None:
    """The axis, and the rows cut down to it and one column, if there is a choice to make."""
    table = _wide_table(lines, column, axes)
    if table is None:
        if column is not None:
            raise ValueError(f"found no heading above the numbers, so no column {column[:60]!r}")
        return None
    names, rows = table
    numeric = [
        index
        for index, name in enumerate(names)
        if name and _is_mostly_numbers([cells[index] for _, cells in rows[:1000]])
    ]
    axis, position = _find_axis(names, axes) or (_only_axis(axes), next(iter(numeric), 0))
    others = [index for index in numeric if index != position]
    chosen = others if column is None else _find_column(names, column)
    if len(chosen) != 1:
        fault = "it is not clear which column to read"
        if column is not None:
            some = f"{len(chosen)} columns are named" if chosen else "there is no column"
            fault = f"{some} {column[:60]!r}"
        raise ValueError(
            f"{fault}; the columns are {', '.join(filter(None, names))[:200]}. "
            "Pick one as in {file: ..., column: NAME}"
        )
    return axis, [(n, [cells[position], cells[chosen[0]]]) for n, cells in rows]


def _wide_table(
    lines: Lines, column: str | None, axes: Sequence[str]
) -> tuple[list[str], Rows] | None:
    """The names and the rows, with empty cells kept in their places."""
    fewest = 3 if column is None else 2
    for start, (_, line) in enumerate(lines[:1000]):
        for separator in _SEPARATORS:
            first = _cells(_uncommented(line), separator, keep_empty=True)
            if sum(map(_is_number, first)) < 2 or first[0].endswith(","):
                continue
            candidates = [
                names
                for _, above in reversed(lines[:start])
                for names in [_names(above, separator, keep_empty=True)]
                if sum(map(bool, names)) >= fewest and not any(map(_is_number, names))
            ]
            wanted = (
                names
                for names in candidates
                if _find_axis(names, axes) or (column and _find_column(names, column))
            )
            names = next(wanted, next((each for each in candidates if len(each) == len(first)), []))
            if names and (len(first) >= fewest or column):
                _refuse_skipped_data(lines[:start], separator, axes)
                rows = _rows(lines[start:], separator, keep_empty=True)
                return names, _aligned(rows, len(names), separator)
            if all(map(_is_number, filter(None, first))):
                return None
    return None


def _aligned(rows: Rows, columns: int, separator: str) -> Rows:
    """Rows of `columns` cells. One that may have slipped against the heading is refused."""
    # Spaces cannot mark an empty cell, so only notes at the end of a row may be left out.
    fewest = max(len(_without_note(cells)) for _, cells in rows[:1000]) * (separator == " ")
    for n, cells in rows:
        spills = any(cells[columns:]) and len(_without_note(cells)) >= columns
        if spills or len(cells) < min(fewest, columns):
            hint = "; decimal commas need ; or a tab between columns" * (separator == ",")
            raise ValueError(f"line {n} has {len(cells)} values under {columns} names{hint}")
    return [(n, cells + [""] * (columns - len(cells))) for n, cells in rows]


def _rows(lines: Lines, separator: str, keep_empty: bool = False) -> Rows:
    uncommented = ((n, _uncommented(line)) for n, line in lines)
    return [(n, _cells(line, separator, keep_empty)) for n, line in uncommented if line.strip()]


def _without_note(cells: list[str]) -> list[str]:
    """A note starts with a letter, after two cells at least."""
    for index in range(2, len(cells)):
        if cells[index][:1].isalpha() and not _is_number(cells[index]):
            return cells[:index]
    return cells


def _is_mostly_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(_is_number, cells)) > sum(map(bool, cells))


def _find_axis(names: list[str], axes: Sequence[str]) -> tuple[str, int] | None:
    """The axis that a heading names, and its column. `x` itself wins over `x_bank`."""
    for ending in ("", r"(\s*/|[_ ]).*"):
        for axis in axes:
            for index, name in enumerate(names):
                if re.fullmatch(f"({_AXIS_NAMES[axis]}){ending}", name, re.IGNORECASE):
                    return axis, index
    return None


def _only_axis(axes: Sequence[str]) -> str:
    if len(axes) > 1:
        raise ValueError(
            "it is not clear whether this is a profile in x or a series in time; "
            "name that column `x` or `t` in a heading, as in `t,rain`"
        )
    return axes[0]


def _find_column(names: list[str], column: str) -> list[int]:
    wanted = _UNIT.sub("", column).strip().casefold()
    return [index for index, name in enumerate(names) if name.casefold() == wanted]


def _names(line: str, separator: str, keep_empty: bool = False) -> list[str]:
    return _cells(_UNIT.sub("", line.lstrip("#% ")), separator, keep_empty)


def _uncommented(line: str) -> str:
    return _COMMENT.sub("", line) if "#" in line else line


def _cells(line: str, separator: str, keep_empty: bool = False) -> list[str]:
    if separator == " ":
        return [cell.strip("\"'") for cell in line.split()]
    quoted = '"' in line
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if quoted else None
    stripped = [cell.strip(" \t\"'") for cell in cells or line.split(separator)]
    return stripped if keep_empty else list(filter(None, stripped))


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.lower().replace("−", "-")) is not None


def _first_row(lines: Lines, axes: Sequence[str]) -> tuple[int, str]:
    """Where the numbers start, and what separates them. Titles and headings come before."""
    for index, (_, line) in enumerate(lines[:1000]):
        for separator in _SEPARATORS:
            cells = _cells(_uncommented(line), separator)
            cells = cells if separator == " " else _without_note(cells)
            if len(cells) > 1 and all(map(_is_number, cells)) and not cells[0].endswith(","):
                _refuse_skipped_data(lines[:index], separator, axes)
                return index, separator
    found = next(
        (f"; line {n} is {line[:60]!r}" for n, line in lines if _NUMERIC_START.match(line)), ""
    )
    raise ValueError(f"found no row of two numbers, {axes[0]} and a value{found}")


def _refuse_skipped_data(preamble: Lines, separator: str, axes: Sequence[str]) -> None:
    """A damaged first row must not pass for a title."""
    below_heading = False
    for n, line in preamble:
        cells = _cells(_uncommented(line), separator)
        numbers = list(map(_is_number, cells))
        if any(numbers) and (below_heading or (numbers[0] and n == preamble[-1][0])):
            raise ValueError(f"line {n} is not two numbers: {line[:60]!r}")
        below_heading |= _is_heading(_uncommented(line), separator, axes)


def _is_heading(line: str, separator: str, axes: Sequence[str]) -> bool:
    names = _names(line, separator)
    is_sentence = separator == " " and len(names) > 2
    return len(names) > 1 and not is_sentence and _find_axis(names, axes) is not None


def _heading(preamble: Lines, separator: str, columns: int, axes: Sequence[str]) -> list[str]:
    """The names of the columns, or none. A line that names x wins over one of units below it."""
    for _, line in reversed(preamble):
        for candidate in (separator, *_SEPARATORS):
            names = _names(line, candidate)
            if len(names) in (2, columns) and _find_axis(names, axes):
                return [""] * (columns == 3 and len(names) == 2) + names
    return []


def _numbers(rows: Rows) -> Array:
    cells = [(n, cell) for n, row in rows for cell in row]
    commas = [(n, cell) for n, cell in cells if "," in cell]
    for n, cell in cells:
        if not _is_number(cell):
            raise ValueError(f"line {n}: {cell[:40]!r} is not a plain number")
    if commas:
        n, cell = commas[0]
        if any("." in cell for _, cell in cells):
            raise ValueError(f"line {n}: {cell!r} has a comma, but other numbers have a point")
        if all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
            raise ValueError(f"line {n}: {cell!r} may be a decimal or thousands; use a point")
    plain = str.maketrans(",dD−", ".ee-")
    table = np.array([float(cell.translate(plain)) for _, cell in cells])
    if not np.isfinite(table).all():
        n, cell = cells[np.argmin(np.isfinite(table))]
        raise ValueError(f"line {n}: {cell!r} is not finite")
    survey_fill = table == _SURVEY_FILL
    missing = is_fill_value(table) | (survey_fill & (table[~survey_fill].min(initial=0) > -1000))
    if missing.any():
        n, cell = cells[np.argmax(missing)]
        raise ValueError(f"line {n}: {cell!r} is a fill value for missing data; remove that row")
    return table.reshape(-1, 2)


def _ascending(table: Array, line_numbers: list[int], axis: str) -> tuple[Array, Array]:
    x, values = table.T
    if len(x) < 2:
        raise ValueError("needs two rows at least")
    direction = 1 if x[-1] > x[0] else -1
    in_order = direction * np.diff(x) > 0
    if not in_order.all():
        row = int(np.argmin(in_order)) + 1
        raise ValueError(
            f"line {line_numbers[row]}: {axis} = {x[row]:g} follows {x[row - 1]:g}, but {axis} "
            f"must rise or fall strictly. For a jump, give two {axis} that are close; "
            f"if {axis} is not the first column, name it in a heading"
        )
    return x[::direction].copy(), values[::direction].copy()
