"""A text table as columns. pandas splits the lines; here the rows and their heading are found."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from itertools import product
from pathlib import Path

import pandas as pd

from apwb.io.dates import CLOCK, MOMENT
from apwb.io.text import read_text, refuse
from apwb.io.units import known_unit
from apwb.physics.grid import Array
from apwb.size_limits import MAX_PROFILE_BYTES, MAX_PROFILE_LINES

_NUMBER = r"[-+−]?(\d+([.,]\d+|\.)?|[.,]\d+)([ed][-+−]?\d+)?|[-+]?(nan|inf)"
_KIND = re.compile(f"(?P<number>{_NUMBER})|(?P<clock>{CLOCK})|(?P<date>{MOMENT})", re.I)
_VALUES = ("number", "clock", "date")
_SPACES = r"\s+"
_AS_TEXT = dict(dtype=object, na_filter=False, skipinitialspace=True, skip_blank_lines=False)
_PLAIN = str.maketrans(",dD−０１２３４５６７８９．－", ".ee-0123456789.-")
_DECIMAL_COMMA = r"[-+−]?(?![1-9]\d{0,2},\d{3}$)\d*,\d[^,.]*$"
# R does not name its index. Among whole numbers, a comma too many may be a decimal mark instead.
_INDEXED = re.compile(r"""(?![-\d,]+$)[\s"]*\d+"?[\s,;|]""")
# A spreadsheet's #DIV/0! is no comment, nor is the name in "gauge #3".
_COMMENT = re.compile(r"""(^|(?<=[\d.])|(?<=[\d"]["']))[\s,;|]*#(?!N/A|[A-Z/0]+[!?]).*""")
# A quoted cell may run on to the next line, but not over a row: that quote is a ditto mark.
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"\n]|""|\n(?!.*\d[,;| \t]+[-+.]?\d))*+"')
_GAPS_IN_HEADINGS = (r'\s*\t\s*|\s{2,}|" "', r"\s*[,;|]\s*", r"\s+(?![\[(]|[^\[(]*[\])])")
_ENDS_IN_NOTES = re.compile(r"\b(note|comment|remark|label|description)s?\W*$", re.I)
_AXIS = re.compile(r"(x|t|time|date|datetime|timestamp)([/_ \[(].*)?", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` holds text, each under its line's number. The heading is "" if there is none."""

    heading: str
    #: What it mostly holds: "number", "date", "clock", "text", or "" for nothing.
    kind: str
    cells: pd.Series

    @property
    def name(self) -> str:
        return _without_unit(self.heading)

    def is_named(self, pattern: str) -> bool:
        return re.fullmatch(pattern, self.name, re.I) is not None

    @cached_property
    def numbers(self) -> Array:
        """A cell without a digit, such as `n/a` or `Ice`, gives NaN."""
        plain = self.cells[self.cells.str.match(r"[^#]*\d")].str.translate(_PLAIN)
        is_wrong = pd.to_numeric(plain, errors="coerce").isna()
        refuse(self.cells[plain.index[is_wrong]], "is not a plain number, such as -1234.5")
        # astype is exact, where to_numeric may miss the last bit.
        return plain.astype(float).reindex(self.cells.index).to_numpy()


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

    def refuse_doubtful_commas(self, used: list[Column]) -> None:
        """A comma in the numbers that are used must be a decimal mark beyond doubt."""
        cells = pd.concat([each.cells for each in used])
        commas = cells[cells.str.contains(r",\d")]
        if commas.empty:
            return
        if cells.str.contains(r"\.\d").any():
            refuse(commas, "has a comma, but other numbers have a point")
        if not any(each.cells.str.match(_DECIMAL_COMMA).any() for each in self.numeric):
            refuse(commas, "may be a decimal or thousands; use a point")


def read_table(path: Path, wanted: Sequence[object] = ()) -> Table:
    """`wanted` are names that tell the heading from titles. A ValueError omits the file's name."""
    lines = _numbered_lines(read_text(path, MAX_PROFILE_BYTES))
    data = lines.str.replace(_COMMENT, "", regex=True)
    sample = data.iloc[:: len(data) // 200 + 1]
    separator = max((";", "\t", "|", _SPACES, ","), key=lambda each: _fit(sample, each))
    cells = _split(data, separator)
    kinds = cells.map(_kind)
    values = kinds.isin(_VALUES).sum(axis=1)
    first, usual = _first_row(data, kinds[values > 1], separator)
    above = lines.loc[: first - 1].tail(1000).str.lstrip("#% ")
    top, headings = _heading(above, data[first], separator, usual, wanted)

    # Damaged first rows must not pass for titles. A lone number there counts the rows.
    if not top:
        i = next(i for i, kind in enumerate(usual) if kind in _VALUES)
        is_title = (kinds[i] != usual[i]) | data[kinds.index].str.strip().str.isdigit()
        top = max(kinds.index[is_title & (kinds.index < first)], default=0)
    body = values.index[(values > 0) & (values.index > top)]
    return _columns(cells.loc[body[0] : body[-1]], headings, usual, separator)


def _numbered_lines(text: str) -> pd.Series:
    """The lines that are not blank, by their numbers. A quoted note of several stays in one."""
    if text.count("\n") > MAX_PROFILE_LINES:
        raise ValueError(f"it has more than the limit of {MAX_PROFILE_LINES} lines")
    text = _QUOTED.sub(lambda note: note[0].replace("\n", "\v"), text)
    lines = pd.Series(text.split("\n"), dtype=object)
    lines.index += 1 + lines.str.count("\v").cumsum().shift(fill_value=0)
    return lines[lines.str.strip(" \t,;|\"'") != ""].str.replace("\v", " ")


def _split(lines: pd.Series, separator: str) -> pd.DataFrame:
    """The cells of each line that has any, as text. Short lines are filled with ""."""
    lines = lines[lines.str.strip() != ""]
    width = 2 + max(lines.str.count(separator.replace("|", r"\|")), default=0)
    if width * len(lines) > MAX_PROFILE_BYTES:
        raise ValueError(f"its {len(lines)} lines have up to {width - 1} cells, which is too many")
    # A quote that encloses no cell would make pandas join lines.
    text = re.sub(rf'((?<![^\n{separator}]) *"(?:[^"\n]|"")*+")|"', r"\1", "".join(lines + "\n"))
    cells = pd.read_csv(StringIO(text), sep=separator, names=range(width), **_AS_TEXT)
    return cells.set_axis(lines.index).map(lambda cell: cell.strip(" \t\"'")).astype(object)


def _kind(cell: str) -> str:
    if value := _KIND.fullmatch(cell):
        return str(value.lastgroup)
    return "text" if cell else ""


def _fit(lines: pd.Series, separator: str) -> float:
    """How well a separator lays values bare. A space or a comma may also be part of one."""
    kinds = _split(lines, separator).map(_kind)
    values, filled = kinds.isin(_VALUES).sum(axis=1), (kinds != "").sum(axis=1)
    return (values / filled)[values > 1].sum() if separator in (_SPACES, ",") else sum(values > 1)


def _first_row(lines: pd.Series, kinds: pd.DataFrame, separator: str) -> tuple[int, list[str]]:
    """The first line that starts with the usual two kinds of value, and each column's kind."""
    commonest = pd.Series(_commonest(kinds))
    start = commonest[commonest.isin(_VALUES)].head(2)
    rows = kinds[(kinds[start.index] == start).all(axis=1).cummax()]
    usual = _commonest(rows[rows != ""])
    if not set(usual) & set(_VALUES):
        refuse(lines[lines.str.match(r"\W*\d")], "is no row of two numbers")
        raise ValueError("found no row of two numbers")
    if separator == _SPACES and "text" in usual[2:]:
        end = usual.index("text", 2) + 1
        if (rows[end] == "").any() or rows[end].nunique() > 1:  # the rest is a note
            usual[end:] = [""]
    return rows.index[0], usual


def _commonest(kinds: pd.DataFrame) -> list[str]:
    """In a tie, values win over text."""
    return [min(column.mode(), default="") for _, column in kinds.items()]


def _heading(
    above: pd.Series, row: str, separator: str, kinds: list[str], wanted: Sequence[object]
) -> tuple[int, list[str]]:
    """The heading's line, or 0 if it may be a title, and its names with the units below them."""
    asked = {_without_unit(str(name)).casefold() for name in wanted if name}

    def is_telling(names: list[str]) -> bool:
        over_values = names[: max(i for i, kind in enumerate(kinds, 1) if kind in _VALUES)]
        is_asked = any(_without_unit(name).casefold() in asked for name in names)
        return is_asked or any(map(_AXIS.fullmatch, over_values))

    fitting = {}
    for n, *cells in _split(above, separator).itertuples():
        cells = [] if separator == _SPACES else cells
        if names := _names_in(above[n], cells, row, kinds, bool(asked)):
            fitting[n] = names
    telling = [n for n, names in fitting.items() if is_telling(names)]
    near = [n for n in above.index[-3:] if n in fitting]  # a sentence further up may fit by chance
    units = {n for n, names in fitting.items() if all(map(known_unit, filter(None, names)))}
    top = max(telling or near, key=lambda n: (n not in units, n), default=0)
    headings = fitting.get(top, [])
    for i, unit in enumerate(fitting.get(top + 1, [])[: len(headings)]):
        if headings[i] and known_unit(unit):
            headings[i] += f" ({unit.strip('()[]')})"
    return top if telling else 0, headings


def _names_in(line: str, cells: list[str], row: str, kinds: list[str], needed: bool) -> list[str]:
    """A line's words, each over its column, or nothing if they cannot be the columns' names."""
    while cells and not cells[-1]:
        cells.pop()
    values = [i for i, kind in enumerate(kinds) if kind in _VALUES]
    if len(cells) > values[-1] and all(cells[i] for i in values[1:]) and _are_words(cells):
        return cells
    # The heading is spaced in another way than the rows, so its words are matched by their number.
    filled = [i for i, kind in enumerate(kinds) if kind]
    before_notes = [i for i in filled if i <= values[-1]]
    layouts = [filled, [i for i in filled if kinds[i] != "clock"], before_notes]
    if needed or filled != before_notes or _ENDS_IN_NOTES.search(line):
        layouts.append([*before_notes, values[-1] + 1])
    names_axis = any(map(_AXIS.fullmatch, re.split(r"\W", line)))
    if _INDEXED.match(row) and (names_axis or (needed and line.startswith("\t"))):
        layouts.append(filled[1:])
    for layout, gap in product(layouts, _GAPS_IN_HEADINGS):
        words = [word.strip("\"'") for word in re.split(gap, line.strip(" \t,")) if word]
        if len(words) == len(layout) > 1 and _are_words(words):
            placed = dict(zip(layout, words, strict=True))
            return [placed.get(i, "") for i in range(layout[-1] + 1)]
    return cells if len(cells) > 1 and _AXIS.fullmatch(cells[0]) else []  # the rows are at fault


def _are_words(cells: list[str]) -> bool:
    return not any(map(_KIND.fullmatch, cells))


def _without_unit(heading: str) -> str:
    return re.sub(r"\s*[\[(][^\])]*[\])]", "", heading).strip()


def _columns(rows: pd.DataFrame, headings: list[str], kinds: list[str], separator: str) -> Table:
    """Refuse a row whose values may have slipped. Only a note may run on, or be left out."""
    lengths = (rows != "").mul(rows.columns + 1).max(axis=1)
    end = max(i for i, kind in enumerate(kinds, 1) if kind in _VALUES)
    width = len(headings) or max(min(end, lengths.mode().max()), 2)
    # Among commas, a value that slipped may have filled the notes' own column.
    notes_at = min(end, width - 1 if separator == "," and headings[2:] else width)
    long_rows = rows[lengths > width].loc[:, notes_at:]
    slipped = [n for n, *rest in long_rows.itertuples() if not "".join(rest)[0].isalpha()]
    if separator == _SPACES:  # which cannot mark an empty cell
        slipped += list(rows.index[lengths < min(end, width)])
    for n in sorted(slipped)[:1]:
        hint = "; decimal commas need ; or a tab between columns" * (separator == ",")
        raise ValueError(f"line {n} has {lengths[n]} values under {width} names{hint}")
    columns = zip(headings or [""] * width, kinds, rows, strict=False)
    return Table(Column(heading, kind, rows[i]) for heading, kind, i in columns)
