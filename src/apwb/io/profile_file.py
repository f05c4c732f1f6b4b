"""A table of x against one value, as people and their programs write it."""

import csv
import re
from pathlib import Path

import numpy as np

from apwb.errors import CaseError
from apwb.io.text import read_text
from apwb.limits import MAX_PROFILE_BYTES, MAX_PROFILE_LINES
from apwb.physics.grid import Array

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|[-+]?(nan|inf(inity)?)")
_NUMERIC_START = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # a spreadsheet's #DIV/0! is no comment
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_X_HEADING = re.compile(r"x(\s*[\[(/].*|[_ ].*)?", re.IGNORECASE)
# A comma may be a decimal mark, so it is the last separator to be tried.
_SEPARATORS = (";", "\t", "|", " ", ",")


def read_profile(path: Path) -> tuple[Array, Array]:
    """Ascending x, and the values there."""
    text = read_text(path, MAX_PROFILE_BYTES)
    if text.count("\n") > MAX_PROFILE_LINES:
        raise CaseError(f"{path} has more than the limit of {MAX_PROFILE_LINES} lines")
    try:
        return _parse(text)
    except (ValueError, csv.Error) as error:
        raise CaseError(f"{path}: {error}") from None


def _parse(text: str) -> tuple[Array, Array]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|\"'")]
    start, separator = _first_row(lines)
    rows = [
        (n, _cells(_uncommented(line), separator))
        for n, line in lines[start:]
        if _uncommented(line).strip()
    ]
    heading = _heading(lines[:start], separator, len(rows[0][1]))
    if heading and heading[0] == "":  # the index column that pandas and R write
        heading, rows = heading[1:], [(n, cells[1:]) for n, cells in rows]
    for n, cells in rows:
        if len(cells) != 2:
            hint = "; decimal commas need ; or a tab between columns" if separator == "," else ""
            raise ValueError(
                f"line {n} has {len(cells)} value(s), not x and one more{hint * (len(cells) > 2)}"
            )
    table = _numbers(rows)
    x_column = _x_column(heading)
    return _ascending(table[:, x_column], table[:, 1 - x_column], [n for n, _ in rows])


def _uncommented(line: str) -> str:
    return _COMMENT.sub("", line) if "#" in line else line


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip("\"'") for cell in line.split()]
    quoted = '"' in line
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if quoted else None
    return [kept for cell in cells or line.split(separator) if (kept := cell.strip(" \t\"'"))]


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.lower().replace("−", "-")) is not None


def _first_row(lines: list[tuple[int, str]]) -> tuple[int, str]:
    """Where the numbers start, and what separates them. Titles and headings come before."""
    for index, (_, line) in enumerate(lines[:1000]):
        for separator in _SEPARATORS:
            cells = _cells(_uncommented(line), separator)
            if len(cells) > 1 and all(map(_is_number, cells)) and not cells[0].endswith(","):
                _refuse_skipped_data(lines[:index], separator)
                return index, separator
    found = next(
        (f"; line {n} is {line[:60]!r}" for n, line in lines if _NUMERIC_START.match(line)), ""
    )
    raise ValueError(f"found no row of two numbers, x and a value, and nothing else{found}")


def _refuse_skipped_data(preamble: list[tuple[int, str]], separator: str) -> None:
    """A damaged first row must not pass for a title."""
    below_heading = False
    for n, line in preamble:
        cells = _cells(_uncommented(line), separator)
        numbers = list(map(_is_number, cells))
        if any(numbers) and (below_heading or (numbers[0] and n == preamble[-1][0])):
            raise ValueError(f"line {n} is not two numbers: {line[:60]!r}")
        below_heading |= len(cells) == 2 and "x" in map(str.lower, cells)


def _heading(preamble: list[tuple[int, str]], separator: str, columns: int) -> list[str]:
    """The names of the columns, or none. A line that names x wins over one of units below it."""
    for _, line in reversed(preamble):
        line = re.sub(r"\s*[\[(][^\])]*[\])]", "", line.lstrip("#% "))
        for candidate in (separator, *_SEPARATORS):
            names = _cells(line, candidate)
            if len(names) in (2, columns) and any(map(_X_HEADING.fullmatch, names)):
                return [""] * (columns == 3 and len(names) == 2) + names
    return []


def _x_column(heading: list[str]) -> int:
    exact = [name.lower() == "x" for name in heading]
    alike = [bool(_X_HEADING.fullmatch(name)) for name in heading]
    return (exact if any(exact) else alike).index(True) if heading else 0


def _numbers(rows: list[tuple[int, list[str]]]) -> Array:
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
    return table.reshape(-1, 2)


def _ascending(x: Array, values: Array, line_numbers: list[int]) -> tuple[Array, Array]:
    if len(x) < 2:
        raise ValueError("needs two rows at least")
    direction = 1 if x[-1] > x[0] else -1
    in_order = direction * np.diff(x) > 0
    if not in_order.all():
        row = int(np.argmin(in_order)) + 1
        raise ValueError(
            f"line {line_numbers[row]}: x = {x[row]:g} follows {x[row - 1]:g}, but x must rise or "
            "fall strictly; if x is the second column, name it in a heading"
        )
    return x[::direction].copy(), values[::direction].copy()
