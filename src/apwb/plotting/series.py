"""The flow against time, at chosen places."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.plotting.canvas import DASHES, add_legend, new_figure
from apwb.plotting.quantities import Quantity, axis_label, value_label
from apwb.result import Result


def checked_places(given: Any, case: Case) -> list[float]:
    left, right = case.domain
    try:
        places = [float(place) for place in np.ravel(given)]
    except (TypeError, ValueError):
        places = []
    if not places or not all(left <= place <= right for place in places):
        raise CaseError(f"at: must be numbers in the domain, from {left:g} to {right:g}")
    return places


def plot_series(record: Result, places: list[float], shown: list[Quantity]) -> Figure:
    """Values are linear between centres, and the end cell's in the half cell at an end."""
    case, x = record.case, record.x
    figure, panels = new_figure(len(shown))
    times = [snapshot.t for snapshot in record.snapshots]
    for panel, quantity in zip(panels, shown, strict=True):
        rows = [np.interp(places, x, quantity.of(rho, q)) for _, rho, q in record.snapshots]
        for place, values in zip(places, np.transpose(rows), strict=True):
            dashes = DASHES[len(panel.lines) % 4]
            panel.plot(times, values, linestyle=dashes, label=value_label(case, "x", place))
        panel.set(xlabel=axis_label(case, "$t$", "t"), ylabel=quantity.label)
    add_legend(panels[0])
    return figure
