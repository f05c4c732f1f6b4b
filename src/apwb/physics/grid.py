"""A uniform mesh with one ghost cell on each side."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Grid:
    """`cells` equal cells between `left` and `right`."""

    left: float
    right: float
    cells: int

    @property
    def dx(self) -> float:
        return (self.right - self.left) / self.cells

    @cached_property
    def x_with_ghosts(self) -> Array:
        """The `cells + 2` centres, from the left ghost to the right one."""
        x = self.left + np.arange(-0.5, self.cells + 1) * self.dx
        x.flags.writeable = False
        return x

    @property
    def x(self) -> Array:
        """The cell centres."""
        return self.x_with_ghosts[1:-1]


def midpoints(values: Array) -> Array:
    """Means of neighbours: from cells to faces, or from faces to cells."""
    return 0.5 * (values[:-1] + values[1:])
