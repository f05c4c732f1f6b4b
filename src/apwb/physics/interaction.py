"""The potential W∗ρ that the gas makes itself."""

from collections.abc import Sequence

import numpy as np

from apwb.physics.grid import Array, Grid, along, lying_along
from apwb.physics.kernel_integrals import Kernel, cell_integrals


class Interaction:
    """The convolution with W, by FFT. `periodic` says of each axis whether it is.

    Raises ValueError if W is not even or not integrable.
    """

    def __init__(self, kernel: Kernel, grid: Grid, periodic: Sequence[bool]) -> None:
        from scipy import fft  # slow to import, and most runs never need it

        #: ∫W over a cell that is 0, 1, ..., N cells away along each axis.
        self.weights = cell_integrals(kernel, grid, periodic)
        self._grid, self._periodic = grid, tuple(periodic)
        circle = self.weights
        for k, axis in enumerate(grid.axes):
            # Where an axis is not periodic, empty cells keep the gas from feeling its images.
            size = axis.cells if periodic[k] else fft.next_fast_len(2 * axis.cells + 1, real=True)
            away = np.minimum(np.arange(size), size - np.arange(size))
            circle = circle[along(k, away.clip(max=axis.cells))]
        self._shape, self._spectrum = circle.shape, fft.rfftn(circle).real
        around = (np.arange(-1, n + 1) % m for n, m in zip(grid.shape, circle.shape, strict=True))
        self._with_ghosts = np.ix_(*around)
        self._forward, self._back = fft.rfftn, fft.irfftn

    def potential(self, rho: Array) -> Array:
        """W∗ρ at the centres, with one layer of ghosts, for the gas in the mesh's own cells."""
        field = self._back(self._forward(rho, self._shape) * self._spectrum, self._shape)
        return field[self._with_ghosts]

    def response(self) -> tuple[Array, Array]:
        """For each wave that the mesh can hold, the discrete |k|², and that times |Ŵ(k)|."""
        from scipy import fft

        # The transform of W's Laplacian, which unlike W's own is not spoilt by W being cut off.
        bends = np.zeros_like(self.weights)
        for k, width in enumerate(self._grid.spacing):
            mirrored = self.weights[along(k, np.r_[1, : self.weights.shape[-1 - k]])]
            bends[along(k, slice(-1))] += np.diff(mirrored, 2, axis=-1 - k) / width**2
        squared = np.zeros(())
        for k, axis in enumerate(self._grid.axes):
            bends[along(k, -1)] = 0.0
            if self._periodic[k]:
                bends = fft.rfft(bends[along(k, slice(-1))], axis=-1 - k).real
            else:
                bends = fft.dct(bends, type=1, axis=-1 - k)
            turn = np.pi / axis.cells * (2 if self._periodic[k] else 1)
            angles = turn * np.arange(bends.shape[-1 - k])
            squared = squared + lying_along(k, (2 * np.sin(angles / 2) / axis.width) ** 2)
        return squared.ravel(), np.abs(bends).ravel()
