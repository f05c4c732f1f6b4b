"""Where cells and faces lie in the arrays of a run.

All arrays have one shape: the mesh, with ghosts around it. A face has the index of the cell on its
high side. Arrays of faces have a leading index for the axis that crosses them.
"""

import math
from collections.abc import Sequence

import numpy as np

from apwb.physics.grid import Array, along
from apwb.physics.problem import Problem
from apwb.schemes.staggered.operators import ahead


class Layout:
    """`ghosts` has the number of layers on each side of each axis, x first: two at most.

    A row along x is lengthened to a multiple of `row_multiple`.
    """

    def __init__(self, problem: Problem, ghosts: Sequence[int], row_multiple: int = 1) -> None:
        self.cells, self.ghosts, self.periodic = problem.grid.shape[::-1], ghosts, problem.periodic
        lengths = [cells + 2 * layers for cells, layers in zip(self.cells, ghosts, strict=True)]
        lengths[0] += -lengths[0] % row_multiple
        self.shape, self.size = tuple(lengths[::-1]), math.prod(lengths)
        #: From a cell to the next along each axis, in a flat array.
        self.strides = [1, lengths[0]][: len(lengths)]
        self.inside = tuple(slice(g, g + n) for n, g in zip(self.cells, ghosts, strict=True))[::-1]
        self._wrapped = [
            (along(axis, outer), along(axis, inner))
            for axis, (n, g) in enumerate(zip(self.cells, ghosts, strict=True))
            if self.periodic[axis] and g
            for outer, inner in (  # a single cell is broadcast to both layers
                (slice(g), slice(max(g, n), g + n)),
                (slice(g + n, 2 * g + n), slice(g, g + min(g, n))),
            )
        ]
        #: The faces of the mesh that each axis crosses. On a periodic axis the last is the first.
        self.faces = [self._faces(axis) for axis in range(len(ghosts))]

    def _faces(self, axis: int) -> tuple[slice, ...]:
        index, start = list(self.inside), self.ghosts[axis]
        index[-1 - axis] = slice(start, start + self.cells[axis] + (not self.periodic[axis]))
        return tuple(index)

    def places(self, cells: np.ndarray) -> np.ndarray:
        """From flat indices into the mesh to those into an array with ghosts."""
        row, column = np.divmod(cells, self.cells[0])
        return row * self.strides[-1] + column + int(np.dot(self.ghosts, self.strides))

    def put_faces(self, target: Array, values: Array, axis: int) -> None:
        """Copy in values on the faces, as a Problem has them."""
        target[self.faces[axis]] = values[along(axis, slice(-1))] if self.periodic[axis] else values
        self.wrap(target)

    def put_cells(self, target: Array, values: Array) -> None:
        target[self.inside] = values
        self.wrap(target)

    def around_cells(self, source: Array, axis: int) -> tuple[Array, Array]:
        """For each cell, the values on its low and its high face."""
        if not self.ghosts[axis]:
            return source[self.inside], ahead(source[self.inside], axis)
        return source[self.inside], source[along(axis, slice(1, None))][self.inside]

    def wrap(self, array: Array) -> None:
        """Fill the ghosts of the periodic axes."""
        for ghosts, originals in self._wrapped:
            array[ghosts] = array[originals]
