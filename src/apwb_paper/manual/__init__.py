"""The numbers in the manual's prose, which come from stored results. See docs/pipeline.md.

This is what a file of docs/numbers needs: the results, and their numbers as plain text.
"""

import re
from collections.abc import Iterable

import pandas as pd

from apwb_paper.article import formats
from apwb_paper.settings import ROOT

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def stored(path: str) -> pd.DataFrame:
    """A CSV file, by its path in the repository."""
    return pd.read_csv(ROOT / path)


def number(value: float, rounding: str = "nearest", digits: int = 2) -> str:
    """The article's number without LaTeX, such as 1.5 × 10⁻¹¹. Round a bound `up` or `down`."""
    if pd.isna(value):
        raise ValueError("the results have no value for a number of the manual")
    latex = formats.number(float(value), rounding, digits)
    text = re.sub(r"\^\{(.*)\}", lambda power: power[1].translate(_RAISED), latex)
    return text.replace(r" \times ", "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}").replace("-", "−")


def percent(share: float, rounding: str = "nearest", digits: int = 2) -> str:
    return f"{number(100 * share, rounding, digits)}\N{NO-BREAK SPACE}%"


def grid(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table. Its cells are Markdown too."""
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    cells = ((re.sub(r"(?<!\\)\|", r"\\|", str(cell)) for cell in line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
