"""Measures that several experiments' claims use."""

import numpy as np

from apwb.physics.grid import Array
from apwb_paper.records import Record, Records


def peak(values: Array) -> float:
    return float(np.abs(values).max())


def ratio(top: float, bottom: float) -> float:
    """Infinite or NaN if `bottom` is 0, as it may be for a scheme that does nothing."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.divide(top, bottom))


def factor_between(one: float, other: float) -> float:
    """The larger over the smaller."""
    return ratio(max(one, other), min(one, other))


def _distance(coarse: Record, values: Array, fine: Record, fine_values: Array) -> float:
    reference = np.interp(coarse.x, fine.x, fine_values)
    return ratio(coarse.l1(values - reference), coarse.l1(reference))


def distance_in_rho(coarse: Record, fine: Record) -> float:
    """The relative L1 distance, on the mesh of the first."""
    return _distance(coarse, coarse.rho, fine, fine.rho)


def distance_in_q(coarse: Record, fine: Record) -> float:
    return _distance(coarse, coarse.q, fine, fine.q)


def error_over_change(run: Record, reference: Record) -> float:
    """The error in ρ, where a scheme that does nothing has 1."""
    target = np.interp(run.x, reference.x, reference.rho)
    return ratio(run.l1(run.rho - target), run.l1(run.initial - target))


def share_completed(runs: Records) -> float:
    return min(run.t / run["t_end"] for run in runs)


def growth(run: Record) -> float:
    """The range of ρ over its initial range, and infinite after a breakdown."""
    return float(np.ptp(run.rho) / np.ptp(run.initial)) if run.finished else np.inf
