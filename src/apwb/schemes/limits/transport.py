"""`transport`: ρ_t + (ρφ_x)_x = 0, the limit for β < 1."""

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.limits.limit_scheme import LimitScheme


class Transport(LimitScheme):
    """First-order upwinding."""

    def flux_terms(self, drift: Array) -> tuple[Array, Array, float]:
        return np.maximum(drift, 0), np.minimum(drift, 0), 0.0
