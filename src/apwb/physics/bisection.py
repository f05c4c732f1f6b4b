"""Where something changes between two places, to the last bit."""

from collections.abc import Callable

import numpy as np

from apwb.physics.grid import Array, Mask

_HALVINGS = 60


def bisect(is_as_at_low: Callable[[Array], Mask], low: Array, high: Array) -> tuple[Array, Array]:
    """Narrow many spans at once. The test takes a place in each, and holds at `low` only."""
    for _ in range(_HALVINGS if low.size else 0):
        middle = (low + high) / 2
        same = is_as_at_low(middle)
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return low, high
