"""Measures that several experiments' claims use."""

import numpy as np
from scipy.spatial import KDTree

from apwb.physics.grid import Array
from apwb_paper.records import Record, Records

GAP = "widest gap between the curves, over the plot's size"
#: How finely a curve is dotted, in a plot of size 1, to find the point nearest to another.
_DOTS = 1e-3


def peak(values: Array) -> float:
    return float(np.abs(values).max())


def ratio(top: float, bottom: float) -> float:
    """Infinite or NaN if `bottom` is 0, as it may be for a scheme that does nothing."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.divide(top, bottom))


def about(runs: Records, *topics: str) -> Records:
    return Records(run for run in runs if run["topic"] in topics)


def _furthest(points: Array, curve: Array) -> float:
    """The largest distance from one of the points to the curve. Both are rows of (x, y)."""
    along = np.r_[0, np.hypot(*np.diff(curve, axis=0).T).cumsum()]
    places = np.arange(0, along[-1], _DOTS)
    dots = np.transpose([np.interp(places, along, column) for column in curve.T])
    upright = np.abs(points[:, 1] - np.interp(points[:, 0], *curve.T))  # exact, where dots are not
    return float(np.minimum(KDTree(dots).query(points)[0], upright).max())


def gap(one: Record, other: Record, field: str = "rho", height: float | None = None) -> float:
    """How far either curve strays from the other, in a square plot that just holds both.

    This is Hausdorff's distance. Like the eye, it measures across a front and not up it, so one
    measure serves smooth curves and jumps. `height` is that of the plot, if it is taller.
    """
    values = [getattr(run, field) for run in (one, other)]
    height = float(np.maximum(np.ptp(np.concatenate(values)), height or 0))
    if not 0 < height < np.inf:
        return np.nan
    width = one.grid.dx * one.grid.cells
    first, second = (
        np.c_[one.x / width, values[0] / height],
        np.c_[other.x / width, values[1] / height],
    )
    return max(_furthest(first, second), _furthest(second, first))


def distance_in_rho(coarse: Record, fine: Record) -> float:
    """The relative L1 distance, on the mesh of the first."""
    reference = np.interp(coarse.x, fine.x, fine.rho)
    return ratio(coarse.l1(coarse.rho - reference), coarse.l1(reference))


def error_over_change(run: Record, reference: Record) -> float:
    """The error in ρ, where a scheme that does nothing has 1."""
    target = np.interp(run.x, reference.x, reference.rho)
    return ratio(run.l1(run.rho - target), run.l1(run.initial - target)) if run.finished else np.nan


def growth(run: Record) -> float:
    """The range of ρ over its initial range, and infinite after a breakdown."""
    return float(np.ptp(run.rho) / np.ptp(run.initial)) if run.finished else np.inf
