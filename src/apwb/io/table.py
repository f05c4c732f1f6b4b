"""A text table's dialect and heading, found as a reader's eye would find them."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, zip_longest
from pathlib import Path
from statistics import mode

import pandas as pd

from apwb.io.dates import CLOCK, MOMENT
from apwb.io.text import read_text, refuse
from apwb.io.units import known_unit
from apwb.physics.grid import Array
from apwb.size_limits import MAX_PROFILE_BYTES, MAX_PROFILE_LINES

_NUMBER = r"[-+−]?(\d+([.,]\d+|\.)?|[.,]\d+)([ed][-+−]?\d+)?|[-+]?(nan|inf)"
_VALUE = re.compile(f"(?P<number>{_NUMBER})|(?P<clock>{CLOCK})|(?P<date>{MOMENT})", re.I)
_PLAIN = str.maketrans(",dD−０１２３４５６７８９．－", ".ee-0123456789.-")
# A spreadsheet's #DIV/0! is no comment, nor is the name in "gauge #3".
_COMMENT = re.compile(r"""(^|(?<=[\d.])|(?<=\d["']))[\s,;|]*#(?!N/A|[A-Z/0]+[!?]).*""")
_QUOTED = re.compile(r'(?<![^\n,;\t|])"(?:[^"\n]|""|\n(?![-\d.]+[,;\t|][-\d.]))*+"')
_GAPS_IN_HEADINGS = (r"\s*\t\s*|\s{2,}", r"\s+(?![\[(]|[^\[(]*[\])])", ",", ";")
_AXIS = re.compile(r"(x|t|time|date|datetime|timestamp)([/_ ].*)?", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` holds text, each under its line's number. The heading is "" if there is none."""

    heading: str
    #: What it mostly holds: "number", "date", "clock" or "text".
    kind: str
    cells: pd.Series
    #: Why a comma in this table's numbers cannot be taken for a decimal mark, if it cannot.
    comma_doubt: str

    @property
    def name(self) -> str:
        return _without_unit(self.heading)

    def is_named(self, pattern: str) -> bool:
        return re.fullmatch(pattern, self.name, re.I) is not None

    @cached_property
    def numbers(self) -> Array:
        """A cell without a digit, such as `n/a` or `Ice`, gives NaN."""
        odd = self.cells[pd.to_numeric(self.cells, errors="coerce").isna()]
        plain = odd[odd.str.contains(r"^[^#]*\d")].str.translate(_PLAIN)
        is_wrong = pd.to_numeric(plain, errors="coerce").isna()
        refuse(odd[plain.index][is_wrong], "is not a plain number, such as -1234.5")
        if self.comma_doubt:
            refuse(odd[odd.str.contains(r",\d")], self.comma_doubt)
        cells = self.cells.copy()
        cells[odd.index] = plain.reindex(odd.index, fill_value="nan")
        return cells.to_numpy(dtype=float)  # exact, where to_numeric may miss the last bit


class Table(list[Column]):
    @property
    def numeric(self) -> list[Column]:
        """The columns of numbers, but for an index that was left without a name."""
        has_heading = any(each.heading for each in self)
        return [c for c in self if c.kind == "number" and (c.heading or not has_heading)]

    def find(self, key: str, wanted: object) -> Column:
        """The column with a name, or a number from 1. `G4` finds `G4_M` if nothing is closer."""
        text = str(wanted).strip().casefold()
        for found in (
            [each for each in self if each.heading.casefold() == text],
            [each for each in self if each.name.casefold() == _without_unit(text) != ""],
            [each for number, each in enumerate(self, 1) if text == str(number)],
            [each for each in self if each.is_named(f"{re.escape(text)}[_ ].*")],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise self.question(f"{len(found)} columns are named {str(wanted)[:60]!r}", key)
        raise self.question(f"there is no column {str(wanted)[:60]!r}", key)

    def question(self, doubt: str, key: str) -> ValueError:
        if names := ", ".join(each.name for each in self if each.name)[:300]:
            return ValueError(f"{doubt}; the columns are {names}. Pick one with `{key}: NAME`")
        return ValueError(
            f"{doubt}; the {len(self)} columns have no heading. Pick one by its number, "
            f"as in `{key}: {2 if key == 'column' else 1}`, or name them in a heading"
        )


def read_table(path: Path, wanted: Sequence[object] = ()) -> Table:
    """`wanted` are names that tell the heading from titles. A ValueError omits the file's name."""
    lines = _numbered_lines(read_text(path, MAX_PROFILE_BYTES))
    data = {n: _COMMENT.sub("", line) if "#" in line else line for n, line in lines.items()}
    data = {n: line for n, line in data.items() if line.strip()}
    sample = list(data.values())[:: len(data) // 200 + 1]
    separator = max(";\t| ,", key=lambda separator: _fit(sample, separator))
    rows = {n: _split(line, separator) for n, line in data.items()}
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
    above = {n: lines[n] for n in range(first - 1000, first) if n in lines}
    top, headings = _heading(above, separator, rows[first], kinds, wanted)
    rows = _body(rows, top, first)
    width = len(headings) or mode(map(len, typical))
    _refuse_slipped(rows, width, kinds, separator)
    cells = pd.DataFrame([(row + [""] * width)[:width] for row in rows.values()], index=list(rows))
    headings, kinds = headings or [""] * width, (kinds + ["text"] * width)[:width]
    doubt = _comma_doubt(" ".join(cells.loc[:, [k == "number" for k in kinds]].to_numpy().flat))
    return Table(Column(headings[i], kinds[i], cells[i], doubt) for i in range(width))


def _numbered_lines(text: str) -> dict[int, str]:
    """The lines that are not blank. A quoted note of several lines stays in one."""
    if text.count("\n") > MAX_PROFILE_LINES:
        raise ValueError(f"it has more than the limit of {MAX_PROFILE_LINES} lines")
    lines = _QUOTED.sub(lambda note: note[0].replace("\n", "\v"), text).split("\n")
    numbers = accumulate((1 + line.count("\v") for line in lines), initial=1)
    return {n: line for n, line in zip(numbers, lines, strict=False) if line.strip(" \t,;|\"'")}


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = re.findall(r'"[^"]*"|\S+', line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip(" \t\v\"'") for cell in cells]


def _kind(cell: str) -> str:
    return str(value.lastgroup) if (value := _VALUE.fullmatch(cell)) else "text"


def _count_values(cells: Iterable[str]) -> int:
    return sum(_kind(cell) != "text" for cell in cells)


def _fit(lines: list[str], separator: str) -> float:
    """How well a separator lays values bare. A space or a comma may also be part of one."""
    rows = [list(filter(None, _split(line, separator))) for line in lines]
    counts = [(count, len(row)) for row in rows if (count := _count_values(row)) > 1]
    return sum(count / cells if separator in " ," else 1 for count, cells in counts)


def _kinds(rows: list[list[str]]) -> list[str]:
    """What each column mostly holds. In a tie, values win over text."""
    columns = zip_longest(*rows, fillvalue="")
    return [mode(sorted(_kind(c) for c in cells if c.strip("-")) or ["text"]) for cells in columns]


def _is_data(row: list[str], kinds: list[str]) -> bool:
    cells = [cell for cell, kind in zip(row, kinds, strict=False) if kind != "text"]
    words = sum(cell[:1].isalpha() and _kind(cell) == "text" for cell in cells)
    return _count_values(cells) > max(words, 1) and _kind(cells[0]) != "text"


def _without_unit(heading: str) -> str:
    return re.sub(r"\s*[\[(][^\])]*[\])]", "", heading).strip()


def _heading(
    above: dict[int, str], separator: str, row: list[str], kinds: list[str], wanted: Sequence
) -> tuple[int, list[str]]:
    """The line that names the columns, and their headings, with the units from a line below."""
    asked = {_without_unit(str(name)).casefold() for name in wanted}

    def is_telling(heading: str) -> bool:
        name = _without_unit(heading)
        return name.casefold() in asked or _AXIS.fullmatch(name) is not None

    fitting = {n: names for n in above if (names := _names_in(above[n], separator, row, kinds))}
    units = {n for n, names in fitting.items() if all(map(known_unit, filter(None, names)))}
    telling = [n for n, names in fitting.items() if any(map(is_telling, names))]
    near = [n for n in list(above)[-3:] if n in fitting]  # a sentence further up may fit by chance
    top = max(telling or near, key=lambda n: (n not in units, n), default=0)
    headings = fitting.get(top, [])
    for i, unit in enumerate(fitting.get(top + 1, [])[: len(headings)]):
        if headings[i] and known_unit(unit):
            headings[i] += f" ({unit.strip('()[]')})"
    return top, headings


def _names_in(line: str, separator: str, row: list[str], kinds: list[str]) -> list[str]:
    """A line's words, each over its column, or nothing if they cannot be the columns' names."""
    line = line.lstrip("#% ").replace("\v", " ")
    values = [i for i, kind in enumerate(kinds) if kind != "text"]
    names = _split(line, separator) if separator != " " or '"' in line else []
    starts_with_axis = len(names) > 1 and _AXIS.fullmatch(_without_unit(names[0]))
    if _count_values(names) and not starts_with_axis:
        return []
    if len(names) > values[-1] and all(names[i] for i in values[1:]) and sum(map(bool, names)) > 1:
        return names
    # The heading is spaced in another way than the rows, so its words are matched by their number.
    filled = [i for i, cell in enumerate(row[: len(kinds)]) if cell]
    layouts = [filled, values, [i for i in filled if kinds[i] != "clock"]]
    if "text" in kinds[values[-1] :]:
        layouts.append(list(range(values[-1] + 2)))  # one name over notes of several words
    has_index = row[0].isdigit() and not (separator == "," and all(map(str.isdigit, row[1:])))
    if has_index and any(map(_AXIS.fullmatch, re.findall(r"\w+", line))):
        layouts.append(filled[1:])  # R does not name its index
    splits = [[word.strip(" \"'") for word in re.split(gap, line)] for gap in _GAPS_IN_HEADINGS]
    for layout in layouts:
        for words in (list(filter(None, each)) for each in [names, *splits]):
            if len(words) == len(layout) > 1 and not _count_values(words):
                placed = dict(zip(layout, words, strict=True))
                return [placed.get(i, "") for i in range(layout[-1] + 1)]
    return names if starts_with_axis else []  # with too few names, the rows are at fault


def _body(rows: dict[int, list[str]], top: int, first: int) -> dict[int, list[str]]:
    """The rows without titles and a footer. A damaged first row must not pass for a title."""
    last = next(n for n in reversed(rows) if _count_values(rows[n]))
    above = [n for n in rows if top < n < first]
    if not top:  # a lone number is the count of the rows
        above = [n for n in above[-1:] if _count_values(rows[n][:1]) and any(rows[n][1:])]
    damaged = {n for n in above if _count_values(rows[n])}
    return {n: row for n, row in rows.items() if first <= n <= last or n in damaged}


def _refuse_slipped(rows: dict[int, list[str]], width: int, kinds: list[str], sep: str) -> None:
    """Refuse a row whose values may stand under the wrong names."""
    # Spaces cannot mark an empty cell, so only notes at the end of a row may be left out.
    fewest = max(i + 1 for i, kind in enumerate(kinds) if kind != "text")
    for n, row in rows.items():
        beyond = [cell for cell in row[width:] if cell]
        notes = row[2:width] + beyond[: sep != "," or _count_values(row) <= 2] if beyond else []
        spills = beyond and not any(cell[:1].isalpha() for cell in notes)
        if spills or (sep == " " and len(row) < min(fewest, width)):
            hint = "; decimal commas need ; or a tab between columns" * (sep == ",")
            raise ValueError(f"line {n} has {len(row)} values under {width} names{hint}")


def _comma_doubt(numbers: str) -> str:
    if re.search(r"\.\d", numbers):
        return "has a comma, but other numbers have a point"
    if "," not in re.sub(r"(?<![\d,])[1-9]\d{0,2},\d{3}(?!\S)", "", numbers):
        return "may be a decimal or thousands; use a point"
    return ""
