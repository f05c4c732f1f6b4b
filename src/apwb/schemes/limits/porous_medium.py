"""`porous-medium`: ρ_t + (ρφ_x)_x = k P_xx, the limit for β = 1, where k = 1."""

from apwb.physics.grid import Array
from apwb.schemes.limits.limit_scheme import LimitScheme


class PorousMedium(LimitScheme):
    """Central differences, the scheme that `ap-wb` tends to as ε → 0."""

    def flux_terms(self, drift: Array) -> tuple[Array, Array, float]:
        return drift / 2, drift / 2, self.problem.model.k
