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
from apwb_paper.records import Record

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


def inset_above(axes: Axes, title: str, y: str) -> Axes:
    """An inset in room made for it above the curves."""
    low, high = axes.get_ylim()
    axes.locator_params(axis="y", nbins=4)
    ticks = [tick for tick in axes.get_yticks() if low <= tick <= high]
    axes.set_yticks(ticks)
    axes.set_ylim(low, low + (high - low) / 0.48)
    inset = axes.inset_axes((0.3, 0.64, 0.67, 0.27))
    inset.tick_params(labelsize=7.5, length=2, pad=1.5)
    inset.set_xlabel("$x$", size=8, labelpad=0)
    inset.set_ylabel(y, size=8, labelpad=1)
    inset.locator_params(axis="x", nbins=3)
    inset.yaxis.get_offset_text().set_fontsize(7.5)
    inset.locator_params(axis="y", nbins=3)
    inset.set_title(title, loc="right", fontsize=8, pad=2)
    return inset


def plain_text(name: str) -> str:
    """A scheme's name for a label. Matplotlib hides one that starts with _, and typesets $."""
    return name.replace("$", r"\$").lstrip("_")


def subject(run: Record) -> Look:
    """The look of whichever scheme is in the place of `ap-wb`."""
    return {"color": BLUE, "label": plain_text(run.name)}


def if_finished(run: Record, values: Array) -> Array:
    """NaN, which is not drawn, for a run that never reached its end."""
    return values if run.finished else np.full_like(values, np.nan)


def draw_pair(axes: Axes, run: Record, balanced: Array, plain: Array, y: str = "") -> Axes | None:
    """A run's values beside `non-wb`'s. Given a label `y`, an inset shows them if flat."""
    balanced = if_finished(run, balanced)
    axes.plot(run.x, balanced, **subject(run))
    axes.plot(run.x, plain, **SCHEMES["non-wb"])
    if not (y and np.abs(balanced).max() < 0.1 * np.abs(plain).max()):
        return None
    inset = inset_above(axes, "magnified", y)
    inset.plot(run.x, balanced, color=BLUE)
    inset.axhline(0, color=GREY, linewidth=0.4)  # keeps 0 in view, so ripples stay in scale
    return inset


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
