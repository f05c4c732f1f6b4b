"""Norms of errors on a grid."""

import numpy as np
from numpy.typing import ArrayLike

from apwb.errors import CaseError, unknown

NORMS = ("l1", "l2", "max")


def error_norm(values: ArrayLike, reference: ArrayLike, dx: float, norm: str = "l1") -> float:
    """Δx Σ|e| for "l1", √(Δx Σe²) for "l2" or max|e| for "max", where e = values − reference."""
    if np.ndim(reference) and np.shape(reference) != np.shape(values):
        raise CaseError(f"reference: has shape {np.shape(reference)}, not {np.shape(values)}")
    error = np.abs(np.asarray(values, dtype=float) - np.asarray(reference, dtype=float))
    match str(norm).lower():
        case "l1":
            return float(dx * error.sum())
        case "l2":
            return float(np.sqrt(dx * (error**2).sum()))
        case "max":
            return float(error.max())
    raise CaseError(unknown("norm", str(norm), NORMS))
