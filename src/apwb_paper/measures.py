"""Measures that several experiments' claims use."""

import numpy as np

from apwb.physics.grid import Array
from apwb_paper.records import Record, Records

MEAN_GAP = "mean gap between the curves, over the plot's height"
WIDEST_GAP = "widest gap between the curves, over the plot's height"


def peak(values: Array) -> float:
    return float(np.abs(values).max())


def ratio(top: float, bottom: float) -> float:
    """Infinite or NaN if `bottom` is 0, as it may be for a scheme that does nothing."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.divide(top, bottom))


def about(runs: Records, *topics: str) -> Records:
    return Records(run for run in runs if run["topic"] in topics)


def _gaps(one: Record, other: Record, field: str) -> Array:
    """As shares of the height of a plot that just holds both curves, on the mesh of the first."""
    curves = getattr(one, field), np.interp(one.x, other.x, getattr(other, field))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.abs(curves[0] - curves[1]) / np.ptp(curves)


def mean_gap(one: Record, other: Record, field: str = "rho") -> float:
    """For curves with fronts, where a shift by one cell makes a gap that no eye would mind."""
    return float(_gaps(one, other, field).mean())


def widest_gap(one: Record, other: Record, field: str = "rho") -> float:
    """For smooth curves on one mesh."""
    return float(_gaps(one, other, field).max())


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
