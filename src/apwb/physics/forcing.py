"""What drives a flow from outside: values given at an end, and a source of mass."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array


def _no_switches(t: Array) -> Array:
    return np.empty((len(t), 0))


class Forcing(NamedTuple):
    """A function of time. `at(times)` has a row for each time: one value, or one for each cell.

    Sampling alone could miss a brief change. So `knots` has the times at which a table bends, and
    `switches(times)` has columns that change sign wherever a formula jumps, bends or peaks.
    """

    at: Callable[[Array], Array]
    steady: bool = False
    knots: Array = np.empty(0)
    switches: Callable[[Array], Array] = _no_switches


class Drive(NamedTuple):
    """What is given at the face of a `driven` end: q, positive to the right, or ρ, or both."""

    flux: Forcing | None = None
    density: Forcing | None = None
