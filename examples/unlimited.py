"""`staggered` without its limiters, and so linear in small waves. docs/stability.md has its matrix.

apwb stability examples/unlimited.py:Unlimited --epsilons 1,0.01 --betas 0,1
"""

import math
from typing import Any

import numpy as np

from apwb.schemes.staggered.twin import StaggeredTwin


class Unlimited(StaggeredTwin):
    """For periodic domains."""

    def try_step(self) -> Any:
        # The shock sensor sees no shock, and the predictor has no bound.
        self.progress.roughness, self.progress.top_change = 0.0, math.inf
        return super().try_step()

    def rise(self, values: Any, k: int, linked: Any = True) -> Any:
        return (np.roll(values, -1, -1 - k) - np.roll(values, 1, -1 - k)) / 2

    def overshoot(self, k: int, u: Any) -> Any:
        return 0.0
