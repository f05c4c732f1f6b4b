"""Figures that work in scripts and notebooks alike, and their files."""

import sys
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from apwb.io.atomic import PLOT_SUFFIXES, check_output, through_memory

DASHES = ("-", "--", "-.", ":")


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Shows in a notebook that has not imported pyplot."""
        buffer = BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def new_figure(panels: int, off_screen: bool = False) -> tuple[Figure, Any]:
    """A row of panels, managed by pyplot only if the user has imported it, for `plt.show()`."""
    options: dict[str, Any] = {"figsize": (4.4 * panels, 3.4), "layout": "constrained"}
    pyplot = None if off_screen else sys.modules.get("matplotlib.pyplot")
    in_notebook = "ipykernel" in sys.modules  # where pyplot would show it a second time
    figure = pyplot.figure(**options) if pyplot and not in_notebook else _Figure(**options)
    row = figure.subplots(1, panels, squeeze=False)[0]
    for panel in row:  # Matplotlib's own ticks leave room for four digits only
        panel.locator_params(axis="x", nbins=6)
        panel.ticklabel_format(axis="x", scilimits=(-3, 6))
    return figure, row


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
