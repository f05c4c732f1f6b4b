"""A text table's dialect and heading, found as a reader's eye would find them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from statistics import mode

import numpy as np
import pandas as pd

from apwb.io.dates import CLOCK, MOMENT
from apwb.io.text import read_text
from apwb.io.units import known_unit
from apwb.physics.grid import Array
from apwb.size_limits import MAX_PROFILE_BYTES, MAX_PROFILE_LINES

_NUMBER = r"[-+−]?(\d+([.,]\d+|\.)?|[.,]\d+)([ed][-+−]?\d+)?|[-+]?(nan|inf)"
_THOUSANDS = r"[-+]?[1-9]\d{0,2},\d{3}"
_KINDS = {"number": _NUMBER, "clock": CLOCK, "date": MOMENT}
_VALUE = re.compile(f"(?:{_NUMBER})|(?:{MOMENT})|(?:{CLOCK})", re.I)
# A spreadsheet's #DIV/0! is no comment, nor is the name in "gauge #3".
_COMMENT = re.compile(r"""(^|(?<=[\d.])|(?<=\d["']))[\s,;|]*#(?!N/A|[A-Z/0]+[!?]).*""")
_NOTE_OF_SEVERAL_LINES = re.compile(r'(?<![^\n,;\t|])"(?:[^"\n]|""|\n(?![-\d.]+[,;\t|][-\d.]))*+"')
_BRACKETS = re.compile(r"\s*[\[(][^\])]*[\])]")
_GAPS_IN_HEADINGS = (r"\s*\t\s*|\s{2,}", r"\s+(?![\[(]|[^\[(]*[\])])", ",", ";")
_AXIS = re.compile(r"(x|t|time|date|datetime|timestamp)([/_ ].*)?", re.I)


@dataclass(frozen=True)
class Table:
    """`cells` holds text, with each row under its line's number. A heading is "" if absent."""

    cells: pd.DataFrame
    headings: list[str]
    #: What each column mostly holds: "number", "date", "clock", "text" or, if empty, "".
    kinds: list[str]

    @property
    def names(self) -> list[str]:
        return [_bare(heading) for heading in self.headings]

    def find(self, key: str, wanted: object) -> int:
        """The column with a name, or a number from 1. `G4` finds `G4_M` if nothing is closer."""
        text = str(wanted).strip().casefold()
        headings, names = ([s.casefold() for s in each] for each in (self.headings, self.names))
        for found in (
            [i for i, heading in enumerate(headings) if heading == text],
            [i for i, name in enumerate(names) if name == _bare(text) != ""],
            [i for i in range(len(names)) if text == str(i + 1)],
            [i for i, name in enumerate(names) if name.startswith((f"{text}_", f"{text} "))],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise self.question(f"{len(found)} columns are named {str(wanted)[:60]!r}", key)
        raise self.question(f"there is no column {str(wanted)[:60]!r}", key)

    def question(self, doubt: str, key: str) -> ValueError:
        if names := ", ".join(filter(None, self.names))[:300]:
            return ValueError(f"{doubt}; the columns are {names}. Pick one with `{key}: NAME`")
        return ValueError(
            f"{doubt}; the {len(self.names)} columns have no heading. Pick one by its number, "
            f"as in `{key}: {2 if key == 'column' else 1}`, or name them in a heading"
        )

    def numbers(self, column: int) -> Array:
        """A column's values. A cell without a digit, such as `n/a` or `Ice`, gives NaN."""
        given = self.cells[column]
        if "_" not in "".join(given.tolist()):  # which Python would take for a digit group
            try:
                return given.to_numpy(dtype=float)
            except ValueError:
                pass
        cells = given.where(given.str.contains(r"^[^#]*\d"), "nan")
        plain = cells.str.translate(str.maketrans(",dD−", ".ee-"))
        wrong = pd.to_numeric(plain, errors="coerce").isna() & (cells != "nan")
        self.refuse(wrong, column, "is not a plain number, such as -1234.5")
        if (commas := cells.str.contains(",")).any():
            numeric = [column, *(i for i, kind in enumerate(self.kinds) if kind == "number")]
            every = pd.Series(self.cells[numeric].to_numpy().ravel())
            if every.str.contains(r"\.\d").any():
                self.refuse(commas, column, "has a comma, but other numbers have a point")
            if every[every.str.contains(",")].str.fullmatch(_THOUSANDS).all():
                self.refuse(commas, column, "may be a decimal or thousands; use a point")
        return plain.to_numpy(dtype=float)  # exact, where to_numeric may miss the last bit

    def refuse(self, wrong: Sequence[bool] | np.ndarray, column: int, why: str) -> None:
        for line, cell in self.cells[column][wrong].head(1).items():
            raise ValueError(f"line {line}: {cell[:40]!r} {why}")


def read_table(path: Path, wanted: Sequence[object] = ()) -> Table:
    """`wanted` are names that tell the heading from titles. A ValueError omits the file's name."""
    text = read_text(path, MAX_PROFILE_BYTES)
    if text.count("\n") > MAX_PROFILE_LINES:
        raise ValueError(f"it has more than the limit of {MAX_PROFILE_LINES} lines")
    lines = dict(_numbered_lines(text))
    data = {n: _COMMENT.sub("", line) if "#" in line else line for n, line in lines.items()}
    sample = [line for line in data.values() if line.strip()]
    sample = sample[:: len(sample) // 200 + 1]
    separator = max(";\t| ,", key=lambda separator: _fit(sample, separator))
    rows = {n: _split(line, separator) for n, line in data.items() if line.strip()}
    typical = [row for line in sample if _count_values(row := _split(line, separator)) > 1]
    kinds = _kinds(typical)
    first = next((n for n, row in rows.items() if _is_data(row, kinds)), 0)
    if not first:
        found = [f"; line {n} is {line[:60]!r}" for n, line in data.items() if line[:1].isdigit()]
        raise ValueError(f"found no row of two numbers{''.join(found[:1])}")
    typical = [rows[first], *(row for row in typical if _is_data(row, kinds))]
    kinds = _kinds(typical)
    if separator == " " and "text" in kinds[2:] and len({*map(len, typical)}) > 1:
        kinds = kinds[: kinds.index("text", 2) + 1]  # the rest is a note, numbers and all
    above = {n: line for n, line in lines.items() if first - 1000 < n < first}
    top, headings = _heading(above, separator, rows[first], kinds, wanted)
    last = next(n for n in reversed(rows) if _count_values(rows[n]))
    # A damaged first row must not pass for a title, but a lone count of the rows is one.
    start = top + 1 if top else first
    before = rows.get(max(above, default=0), [""])
    if not top and _VALUE.fullmatch(before[0]) and any(before[1:]):
        start = max(above)
    rows = {
        n: row
        for n, row in rows.items()
        if first <= n <= last or (start <= n < first and _count_values(row))
    }
    width = len(headings) or mode(map(len, typical))
    _refuse_slipped(rows, width, kinds, separator)
    cells = pd.DataFrame([(row + [""] * width)[:width] for row in rows.values()], index=list(rows))
    return Table(cells, headings or [""] * width, (kinds + [""] * width)[:width])


def _numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    lines = _NOTE_OF_SEVERAL_LINES.sub(lambda note: note[0].replace("\n", "\v"), text).split("\n")
    numbers = accumulate((1 + line.count("\v") for line in lines), initial=1)
    return ((n, line) for n, line in zip(numbers, lines, strict=False) if line.strip(" \t,;|\"'"))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = re.findall(r'"[^"]*"|\S+', line) if '"' in line else line.split()
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip(" \t\v\"'") for cell in cells]


def _count_values(row: list[str]) -> int:
    return sum(_VALUE.fullmatch(cell) is not None for cell in row)


def _fit(lines: list[str], separator: str) -> float:
    """How well a separator lays values bare. A space or a comma may also be part of one."""
    rows = [list(filter(None, _split(line, separator))) for line in lines]
    counts = [(count, len(row)) for row in rows if (count := _count_values(row)) > 1]
    return sum(count / cells if separator in " ," else 1 for count, cells in counts)


def _kinds(rows: list[list[str]]) -> list[str]:
    def kind(cell: str) -> str:
        return next((k for k, form in _KINDS.items() if re.fullmatch(form, cell, re.I)), "text")

    columns = [
        Counter(kind(row[i]) for row in rows if row[i:] and row[i].strip("-"))
        for i in range(max(map(len, rows), default=0))
    ]
    return [max(counts, key=lambda k: (counts[k], k != "text"), default="") for counts in columns]


def _is_data(row: list[str], kinds: list[str]) -> bool:
    cells = [cell for cell, kind in zip(row, kinds, strict=False) if kind not in ("text", "")]
    words = sum(cell[:1].isalpha() and not _VALUE.fullmatch(cell) for cell in cells)
    return _count_values(cells) > max(words, 1) and _count_values(cells[:1]) == 1


def _bare(heading: str) -> str:
    return _BRACKETS.sub("", heading).strip()


def _heading(
    above: dict[int, str], separator: str, row: list[str], kinds: list[str], wanted: Sequence
) -> tuple[int, list[str]]:
    """The line that names the columns, and their headings, with the units from a line below."""
    fitting = {n: names for n in above if (names := _aligned(above[n], separator, row, kinds))}
    units = {n for n, names in fitting.items() if all(map(known_unit, filter(None, names)))}
    asked = {_bare(str(name)).casefold() for name in wanted}

    def is_telling(name: str) -> bool:
        return _bare(name).casefold() in asked or _AXIS.fullmatch(_bare(name)) is not None

    telling = [n for n, names in fitting.items() if any(map(is_telling, names))]
    near = [n for n in list(above)[-3:] if n in fitting]  # a sentence further up may fit by chance
    top = max(telling or near, key=lambda n: (n not in units, n), default=0)
    below = fitting.get(top + 1, [])
    return top, [
        f"{name} ({below[i].strip('()[]')})"
        if name and below[i:] and known_unit(below[i])
        else name
        for i, name in enumerate(fitting.get(top, []))
    ]


def _aligned(line: str, separator: str, row: list[str], kinds: list[str]) -> list[str]:
    """A line's words, each over its column, or nothing if they cannot be the columns' names."""
    line = line.lstrip("#% ").replace("\v", " ")
    values = [i for i, kind in enumerate(kinds) if kind not in ("", "text")]
    names = _split(line, separator) if separator != " " or '"' in line else []
    if not values or (_count_values(names) and not _AXIS.fullmatch(_bare(names[0]))):
        return []
    if len(names) > values[-1] and all(names[i] for i in values[1:]) and sum(map(bool, names)) > 1:
        return names
    filled = [i for i, cell in enumerate(row[: len(kinds)]) if cell]
    layouts = [filled, values, [i for i in filled if kinds[i] != "clock"]]
    if "text" in kinds[values[-1] :]:
        layouts.append(list(range(values[-1] + 2)))  # one name over notes of several words
    if row[0].isdigit() and not (separator == "," and all(map(str.isdigit, row[1:]))):
        layouts.append(filled[1:])  # R does not name its index
    splits = [[word.strip(" \"'") for word in re.split(gap, line)] for gap in _GAPS_IN_HEADINGS]
    for layout in layouts:
        for words in ([word for word in each if word] for each in [names, *splits]):
            if len(words) == len(layout) > 1 and not _count_values(words):
                placed = dict(zip(layout, words, strict=True))
                is_index = 0 not in placed and kinds[0] == "number"
                if not is_index or any(_AXIS.fullmatch(_bare(word)) for word in words):
                    return [placed.get(i, "") for i in range(layout[-1] + 1)]
    # Too few names for the values: this is the heading all the same, and the rows are at fault.
    return names if len(names) > 1 and _AXIS.fullmatch(_bare(names[0])) else []


def _refuse_slipped(rows: dict[int, list[str]], width: int, kinds: list[str], sep: str) -> None:
    """Refuse a row whose values may stand under the wrong names."""
    # Spaces cannot mark an empty cell, so only notes at the end of a row may be left out.
    fewest = max((i + 1 for i, kind in enumerate(kinds) if kind not in ("", "text")), default=0)
    for n, row in rows.items():
        beyond = [cell for cell in row[width:] if cell]
        notes = row[2:width] + beyond[: sep != "," or _count_values(row) <= 2]
        spills = beyond and not any(cell[:1].isalpha() for cell in notes)
        if spills or (sep == " " and len(row) < min(fewest, width)):
            hint = "; decimal commas need ; or a tab between columns" * (sep == ",")
            raise ValueError(f"line {n} has {len(row)} values under {width} names{hint}")
