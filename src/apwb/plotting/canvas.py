"""Figures that work in scripts and notebooks alike, and their files."""

import math
import sys
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from apwb.errors import CaseError
from apwb.io.atomic import PLOT_SUFFIXES, check_output, through_memory

DASHES = ("-", "--", "-.", ":")
PANEL_INCHES = 4.4
SOLID_COLOUR = "#77777d"
#: Differences below this share of a value are noise, which must not fill a scale.
ROUND_OFF = 1e-10


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Shows in a notebook that has not imported pyplot."""
        buffer = BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def blank_figure(
    size: tuple[float, float], layout: str = "constrained", off_screen: bool = False
) -> Figure:
    """A figure that pyplot manages only if the user has imported it, for `plt.show()`."""
    options: dict[str, Any] = {"figsize": size, "layout": layout}
    pyplot = None if off_screen else sys.modules.get("matplotlib.pyplot")
    in_notebook = "ipykernel" in sys.modules  # where pyplot would show it a second time
    return pyplot.figure(**options) if pyplot and not in_notebook else _Figure(**options)


def new_figure(panels: int, off_screen: bool = False) -> tuple[Figure, Any]:
    """A row of panels for curves."""
    figure = blank_figure((PANEL_INCHES * panels, 3.4), off_screen=off_screen)
    return figure, figure.subplots(1, panels, squeeze=False)[0]


def wide_panels(count: int, columns: int | None = None) -> tuple[Figure, list[Axes], int]:
    """Low, wide panels one above the other, and the number of columns that they fill."""
    columns = columns or min(3, math.ceil(count / 5))
    rows = math.ceil(count / columns)
    figure = blank_figure((7.5 if columns == 1 else 5.6 * columns, max(3.4, 1.9 * rows + 0.5)))
    return figure, [figure.add_subplot(rows, columns, n + 1) for n in range(count)], columns


def add_title(panel: Axes, words: str) -> None:
    panel.set_title(words, loc="left", fontsize="medium")


def given_panels(axes: Any) -> Any:
    if isinstance(axes, str | Path):
        raise CaseError("axes: must be Matplotlib axes; to save, use plot().savefig(path)")
    return np.ravel(axes)


def plain_ticks(axis: Axis, low: float, high: float, inches: float = PANEL_INCHES - 1) -> None:
    """Write coordinates in full, like 4650200, and so few that they fit along `inches`."""
    largest = max(abs(low), abs(high))
    decimals = max(0, math.ceil(-math.log10((high - low) / 10))) if high > low else 0
    characters = len(f"{-largest if low < 0 else largest:.{decimals}f}")
    if characters > 11 or largest < 1e-3:
        characters = 5  # Matplotlib takes out a power of ten, or an offset
    else:
        axis.set_major_formatter(formatter := ScalarFormatter(useOffset=False))
        formatter.set_scientific(False)
    each = 0.09 * characters + 0.2 if isinstance(axis, XAxis) else 0.45
    bins = min(6, max(1, int(inches / each)))
    axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10], min_n_ticks=min(bins, 2)))


def plain_levels(panel: Axes) -> None:
    """Write a water level as 1500.02, and not as 0.02 above an offset. Call it after drawing."""
    low, high = panel.get_ylim()
    if high - low < (least := ROUND_OFF * max(abs(low), abs(high))):
        panel.set_ylim(low - 1000 * least, high + 1000 * least)
    panel.ticklabel_format(axis="y", useOffset=False)


def add_legend(panel: Axes) -> None:
    """In a free place, or else in room made above the curves, or else beside the panel."""
    panel.autoscale_view()
    to_panel = panel.transAxes.inverted()
    for columns in (1, 2):
        legend = panel.legend(edgecolor="none", ncols=columns)
        box = legend.get_window_extent()
        curves = (line.get_transform().transform_path(line.get_path()) for line in panel.lines)
        covers = any(curve.intersects_bbox(box, filled=False) for curve in curves)
        width, height = box.transformed(to_panel).size
        if width > 1 or height > 0.6:
            continue
        if not covers:
            return
        if height < 0.35:
            # What is now the whole panel shrinks to the part below the legend.
            top = (panel.transAxes - panel.transData).transform((0, 1 / (0.97 - height)))
            panel.update_datalim([top], updatex=False)
            panel.autoscale_view()
            return
    panel.legend(edgecolor="none", loc="upper left", bbox_to_anchor=(1, 1))


def save_figure(figure: Figure, path: Path) -> None:
    check_output(path, PLOT_SUFFIXES)
    with through_memory(path) as buffer:
        figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=150)
