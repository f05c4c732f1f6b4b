"""The state of a run, or of several: curves in one dimension, and maps in two."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.plotting.labels import as_text, time_label
from apwb.plotting.maps import map_quantities, plot_maps
from apwb.plotting.measured import Measured
from apwb.plotting.profiles import plot_section, whole_line
from apwb.plotting.quantities import Quantity, Show, is_filled
from apwb.plotting.thinning import envelope, evenly
from apwb.result import Result, Snapshot

_MOST_MAPS = 6


def plot_state(
    result: Result,
    axes: Any = None,
    label: str | None = None,
    show: Show = None,
    *,
    arrows: bool = True,
    measured: Sequence[Measured] | None = None,
) -> Figure:
    """The snapshots. On given `axes`, a result in two dimensions draws only its last."""
    if result.case.grid.ndim == 1:
        return plot_section(result, whole_line(result, show), axes, label, measured)
    if measured:
        raise CaseError("measured: in two dimensions, draw them over a cut or a gauge")
    shown = map_quantities(result, show)
    changing = [each for each in shown if each.name != "bed"]
    chosen = _mapped(result, changing[0]) if changing and axes is None else [-1]
    states = [result.snapshots[n] for n in chosen]
    before = f"{label}, " if label else ""
    titled = [(before + time_label(result.case, state.t, digits=6), state) for state in states]
    return plot_maps(result, titled, shown, arrows, axes)


def plot_together(results: Mapping[str, Result], show: Show = None) -> Figure:
    """The last snapshot of each, under its name."""
    first = next(iter(results.values()))
    if first.case.grid.ndim == 2:
        titled = [(as_text(name), result.snapshots[-1]) for name, result in results.items()]
        return plot_maps(first, titled, map_quantities(first, show))
    axes = None
    for name, result in results.items():
        last = replace(result, snapshots=(result.snapshots[-1],))
        figure = plot_state(last, axes, as_text(name), show)
        axes = figure.axes
    return figure


def _mapped(result: Result, shown: Quantity) -> list[int]:
    """Snapshots evenly apart, one of which gives way to that with the greatest value."""
    chosen = evenly(len(result.snapshots), _MOST_MAPS)
    if len(chosen) == len(result.snapshots):
        return chosen

    def where_wet(state: Snapshot) -> Array:
        return np.where(is_filled(state.rho), shown.of(state), np.nan)

    peak = envelope(result.snapshots, where_wet).highest
    if peak not in chosen:
        nearest = min(chosen[1:-1], key=lambda index: abs(index - peak))
        chosen[chosen.index(nearest)] = peak
    return chosen
