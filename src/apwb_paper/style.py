"""What all figures share. Curves differ in dash or marker as well as in Okabe and Ito's colours."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb.io.atomic import atomically
from apwb.physics.grid import Array
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT

STYLE_FILE = Path(__file__).with_name("paper.mplstyle")
WIDTH = 6.8  # inches: the text block of a journal page
BLUE, VERMILION, GREEN, ORANGE, GREY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#777777"

Look = dict[str, Any]
SCHEMES: dict[str, Look] = {
    "ap-wb": {"color": BLUE, "label": "ap-wb"},
    "non-wb": {"color": VERMILION, "linestyle": "--", "label": "non-wb"},
    "staggered": {"color": GREEN, "linestyle": "-.", "label": "staggered"},
}
REFERENCE: Look = {"color": "black", "linewidth": 0.8}
INITIAL: Look = {"color": GREY, "linestyle": ":", "label": "initial"}
CIRCLES: Look = {"linestyle": "none", "marker": "o", "markerfacecolor": "none"}
DEVIATION = r"$\rho - \rho_e$"


def panels(columns: int, rows: int = 1, height: float = 2.8, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(WIDTH, height))
    return figure, figure.subplots(rows, columns, **options)


def label(axes: Axes, letter: str, title: str, y: str, x: str = "$x$") -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(f"({letter})  {title}".rstrip(), pad=18, y=1)  # clear of a ×10ⁿ


def legend_above(figure: Figure) -> Figure:
    """One legend for all panels, outside them, so that it never covers data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    names = list(entries)
    figure.legend([entries[n] for n in names], names, loc="outside upper center", ncols=len(names))
    return figure


def plain_text(name: str) -> str:
    """A scheme's name for a label. Matplotlib hides one that starts with _, and typesets $."""
    return name.replace("$", r"\$").lstrip("_")


def subject(run: Record) -> Look:
    """The look of whichever scheme is in the place of `ap-wb`."""
    return {"color": BLUE, "label": plain_text(run.name)}


def if_finished(run: Record, values: Array) -> Array:
    """NaN, which is not drawn, for a run that never reached its end."""
    return values if run.finished else np.full_like(values, np.nan)


def draw_pair(axes: Axes, runs: Records, field: str) -> None:
    """One field of the subject, and of `non-wb`."""
    run, plain = runs.one(scheme=SUBJECT), runs.one(scheme="non-wb")
    axes.plot(run.x, if_finished(run, getattr(run, field)), **subject(run))
    axes.plot(plain.x, getattr(plain, field), **SCHEMES["non-wb"])


def number(value: float) -> str:
    """Maths for a number, with small powers of ten written as such."""
    if not 0 < value < 0.02:
        return f"{value:g}"
    digits, exponent = f"{value:.2e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g} \times "
    return f"{factor}10^{{{int(exponent)}}}"


def save(draw: Callable[[Any], Figure], data: Any, stem: Path) -> None:
    """Write a PNG and a PDF, with no date or version in them to change from run to run."""
    with matplotlib.style.context(["default", STYLE_FILE]):
        figure = draw(data)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # laid out once, for both formats
        for kind, fields in (
            ("png", ["Software"]),
            ("pdf", ["Creator", "Producer", "CreationDate"]),
        ):
            with atomically(stem.with_suffix(f".{kind}")) as scratch:
                figure.savefig(scratch, format=kind, metadata=dict.fromkeys(fields))
