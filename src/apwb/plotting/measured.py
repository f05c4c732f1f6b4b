"""Measurements, drawn over a computed curve."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from apwb.plotting.labels import as_text
from apwb.plotting.thinning import thinned

#: With more points than this, open markers would hide each other and the curve.
_MOST_MARKERS = 120


class Measured(NamedTuple):
    """`values` at some times in seconds, at some x, or at some distances along a cut."""

    at: ArrayLike
    values: ArrayLike
    label: str = "measured"
    #: The time of the snapshot that a profile belongs to.
    time: float | None = None


def add_comparison_legend(panel: Axes) -> None:
    """Beside the title, where it covers no peak."""
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
    panel.legend(ncols=2, frameon=False, fontsize="small", borderpad=0.2, **place)


def draw_measured(panel: Axes, measured: Measured, span: tuple[float, float]) -> None:
    """Draw those that lie within the `span` of what was computed."""
    at, values = np.asarray(measured.at, dtype=float), np.asarray(measured.values, dtype=float)
    order = np.argsort(at)
    order = order[(span[0] <= at[order]) & (at[order] <= span[1])]
    few = len(order) <= _MOST_MARKERS
    panel.plot(
        *thinned(at[order], values[order]),
        linestyle="none",
        marker="o",
        markersize=4 if few else 1.2,
        markerfacecolor="none" if few else "0.15",
        markeredgecolor="0.15",
        markeredgewidth=0.8 if few else 0.4,
        zorder=2.5 if few else 1.9,
        label=as_text(measured.label),
    )
