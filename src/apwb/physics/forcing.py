"""What drives a flow from outside: values given at an end, and a source of mass."""

from collections.abc import Callable, Sequence
from functools import reduce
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


def constant(value: float) -> Forcing:
    return Forcing(lambda times: np.full(len(times), value), steady=True)


class Source(NamedTuple):
    """Mass added per volume and time: `pattern`, a mean for each cell, times `rate`.

    `rate` has one value at each time, or one for each cell if place and time do not separate.
    """

    pattern: Array
    rate: Forcing

    def at(self, times: Array) -> Array:
        """The values in all cells, with a leading axis for the times."""
        rate = self.rate.at(times)
        return self.pattern * (
            rate.reshape(-1, *[1] * self.pattern.ndim) if rate.ndim == 1 else rate
        )


def total(sources: Sequence[Source]) -> Forcing:
    """The sum of one or more sources, with a value for each cell."""
    rates = [source.rate for source in sources]
    return Forcing(
        lambda times: reduce(np.add, (source.at(times) for source in sources)),
        all(rate.steady for rate in rates),
        np.unique(np.concatenate([rate.knots for rate in rates])),
        lambda times: np.hstack([rate.switches(times) for rate in rates]),
    )


class Drive(NamedTuple):
    """What is given at an end of one dimension: q, positive to the right, or ρ, or both."""

    flux: Forcing | None = None
    density: Forcing | None = None
