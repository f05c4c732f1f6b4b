"""Figures that work in scripts and notebooks alike, and their files."""

import sys
from io import BytesIO
from pathlib import Path
from typing import Any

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
    return figure, figure.subplots(1, panels, squeeze=False)[0]


def save_figure(figure: Figure, path: Path) -> None:
    check_output(path, PLOT_SUFFIXES)
    with through_memory(path) as buffer:
        figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=150)
