"""Values along x or in time, as a case keeps them."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from apwb.io.units import Unit
from apwb.physics.grid import Array


class Gap(NamedTuple):
    """Two neighbouring points of a dated series, between which values are missing."""

    start: float
    end: float
    message: str


@dataclass(frozen=True, eq=False)
class Profile:
    """Values at ascending `points` of x, or of t, which came from `file`."""

    file: str
    points: Array
    values: Array
    axis: str = "x"
    #: In a dated series, the date of t = 0. The points are seconds.
    epoch: datetime | None = None
    #: The units that the headings name, unless they are SI.
    unit: Unit | None = None
    axis_unit: Unit | None = None
    gaps: tuple[Gap, ...] = ()

    def __post_init__(self) -> None:
        points, values = self.points, self.values
        if points.ndim != 1 or len(points) < 2 or points.shape != values.shape:
            raise ValueError(f"a table needs as many {self.axis} as values, and two at least")
        if not (np.isfinite([points, values]).all() and (points[1:] > points[:-1]).all()):
            raise ValueError(f"a table must be finite, and its {self.axis} must rise strictly")
        points.flags.writeable = values.flags.writeable = False


def seconds_between(earlier: datetime, later: datetime) -> float:
    """A date without a time zone is taken to be in that of the other."""
    if earlier.tzinfo is None or later.tzinfo is None:
        earlier, later = earlier.replace(tzinfo=None), later.replace(tzinfo=None)
    return (later - earlier).total_seconds()
