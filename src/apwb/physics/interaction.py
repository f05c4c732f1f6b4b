"""The potential W∗ρ that the gas makes itself."""

from collections.abc import Callable

import numpy as np

from apwb.physics.grid import Array, Grid

Kernel = Callable[[Array], Array]


class Interaction:
    """W, averaged over each cell so that a kink or a singularity costs no order, and its FFT.

    Raises ValueError if W is not even or not integrable.
    """

    def __init__(self, kernel: Kernel, grid: Grid, periodic: bool) -> None:
        from scipy import fft  # slow to import, and most runs never need it

        cells = grid.cells
        with np.errstate(all="ignore"):
            halves = _half_cell_integrals(kernel, grid.dx / 2, cells if periodic else 2 * cells + 1)
        if periodic:  # past half the period, the other image is the nearer
            halves = np.r_[halves, halves[::-1], halves[0]]
        #: ∫W over a cell that is 0, 1, ..., N cells away.
        self.weights: Array = np.r_[2 * halves[0], halves[1::2] + halves[2::2]]
        self._periodic, self._cells = periodic, cells
        self._size = cells if periodic else fft.next_fast_len(2 * cells + 1, real=True)
        circle = np.zeros(self._size)
        if periodic:
            circle[:] = self.weights[:-1]
        else:
            circle[: cells + 1], circle[-cells:] = self.weights, self.weights[:0:-1]
        self._spectrum = fft.rfft(circle).real
        self._forward, self._back = fft.rfft, fft.irfft

    def potential(self, rho: Array) -> Array:
        """W∗ρ at the centres, ghosts included, for the gas in the `cells` cells."""
        field = self._back(self._forward(rho, self._size) * self._spectrum, self._size)
        right = field[:1] if self._periodic else field[self._cells : self._cells + 1]
        return np.concatenate((field[-1:], field[: self._cells], right))

    def stiffness(self) -> tuple[Array, Array]:
        """For N + 1 waves from the longest to the shortest: (kΔx)², and that times |Ŵ(k)|."""
        from scipy.fft import dct

        weights = self.weights
        bends = np.r_[np.diff(np.r_[weights[1], weights], 2), 0.0]
        if self._periodic:  # only every other wave fits the period
            response = np.abs(np.fft.rfft(bends[:-1]))[np.arange(self._cells + 1) // 2]
        else:
            response = np.abs(dct(bends, type=1))
        return 4 * np.sin(np.linspace(0, np.pi / 2, self._cells + 1)) ** 2, response


def _half_cell_integrals(kernel: Kernel, width: float, count: int) -> Array:
    """Gauss's rule where two of its orders agree, and adaptive quadrature elsewhere."""
    starts = width * np.arange(count)

    def gauss(order: int, side: int) -> Array:
        nodes, weights = np.polynomial.legendre.leggauss(order)
        points = starts[:, None] + width * (nodes + 1) / 2
        values = kernel(side * points.ravel()).reshape(points.shape)
        if not np.isfinite(values).all():
            raise ValueError(f"not finite at x = {side * points[~np.isfinite(values)][0]:g}")
        return values @ weights * (width / 2)

    integrals, mirrored, rougher = gauss(4, 1), gauss(4, -1), gauss(3, 1)
    tolerance = 1e-9 * np.abs(integrals).max()
    if (odd := np.abs(integrals - mirrored) > tolerance).any():
        x = starts[np.argmax(odd)] + width / 2
        raise ValueError(
            f"must be even, but differs between x = {x:g} and {-x:g}; write it in abs(x)"
        )
    near = width * np.array([1e-20, 1e-40])
    far, close = np.abs(near * kernel(near))
    if close > 0.4 * far or np.isinf(close):  # x W(x) has to vanish with x
        raise ValueError("is not integrable at x = 0; it must grow clearly more slowly than 1/|x|")
    for index in np.flatnonzero(np.abs(integrals - rougher) > tolerance):
        integrals[index] = _integral(kernel, starts[index], width, tolerance)
    return integrals


def _integral(kernel: Kernel, start: float, width: float, tolerance: float) -> float:
    from scipy.integrate import quad

    def at(x: float) -> float:
        return float(kernel(np.array([x]))[0])

    value, _, _, *trouble = quad(at, start, start + width, epsabs=tolerance, full_output=True)
    if trouble or not np.isfinite(value):
        raise ValueError(f"is not integrable near x = {start + width / 2:g}")
    return float(value)
