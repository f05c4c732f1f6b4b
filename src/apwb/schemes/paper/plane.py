"""`ap-wb` in two dimensions. The paper has only one, so this extension is ours.

A sweep takes the paper's step along every row, or every column, and carries the momentum across
it along with the gas. A step is the mean of the two orders of sweeping, so it favours no axis.
"""

from dataclasses import replace

from apwb.errors import CaseError
from apwb.physics.ends import LEFT, RIGHT, Side
from apwb.physics.grid import Array, Grid
from apwb.physics.problem import Problem
from apwb.schemes import numpy_twin
from apwb.schemes.base import Scheme
from apwb.schemes.numpy_twin import ApWbTwin, jump
from apwb.schemes.paper import CUT_AT_ZERO


def _lines(array: Array, axis: int) -> Array:
    """A view whose rows run along `axis`, without the rows that are all ghosts."""
    return (array.T if axis else array)[1:-1]


class _Sweep(ApWbTwin):
    """The step of one dimension, on all the lines along one axis at once."""

    def __init__(self, problem: Problem, axis: int) -> None:
        lines = replace(
            problem,
            grid=Grid((problem.grid.axes[axis],)),
            ends={LEFT: problem.ends[Side(axis, False)], RIGHT: problem.ends[Side(axis, True)]},
            rises=(problem.rises[axis].T if axis else problem.rises[axis],),
        )
        super().__init__(lines)
        self._axis = axis

    def __call__(self, rho: Array, q: Array, dt: float) -> None:
        self.rho, self.q = _lines(rho, self._axis), _lines(q[self._axis], self._axis)
        across = _lines(q[1 - self._axis], self._axis)
        v = across / self.rho
        self.step(dt)
        # Its friction comes with the other sweep.
        tau = self.problem.model.tau
        carried = self._rightward * v[:, :-1] + self._leftward * v[:, 1:]
        across[:, 1:-1] -= dt * tau / (tau + dt) * jump(carried) / self.problem.grid.dx

    def flux(self, left: numpy_twin.Side, right: numpy_twin.Side) -> tuple[Array, Array]:
        """Rusanov's, as the gas that leaves each side of a face."""
        if not (left.rho.all() and right.rho.all()):
            self.doubts["cut"] = CUT_AT_ZERO
        a = self.wave_speed(left, right)
        self._rightward, self._leftward = (left.q + a * left.rho) / 2, (right.q - a * right.rho) / 2
        carried = self._rightward * left.u + self._leftward * right.u
        return self._rightward + self._leftward, carried + (left.stress + right.stress) / 2


class ApWbPlane(Scheme):
    """The paper's scheme, taken axis by axis in NumPy. It is a second opinion, and is slow."""

    dimensions = (2,)

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        if problem.wave_speed.at_least_slope:
            raise CaseError(
                "wave_speed: `authors` and `or phi_x` belong to the paper's tables, which have "
                "one dimension; remove the key"
            )
        self._sweeps = [_Sweep(problem, axis) for axis in range(2)]
        for sweep in self._sweeps:
            sweep.doubts = self.doubts

    def time_step(self) -> float:
        """Each sweep has only its own axis to be stable along."""
        return 2 * super().time_step()

    def step(self, dt: float) -> None:
        other = self.rho.copy(), self.q.copy()
        for state, sweeps in ((self.rho, self.q), self._sweeps), (other, self._sweeps[::-1]):
            for sweep in sweeps:
                sweep(*state, dt)
                self.fill_ghosts(*state)
        self.rho, self.q = (self.rho + other[0]) / 2, (self.q + other[1]) / 2

    def likely_cause(self) -> str:
        return CUT_AT_ZERO if self.doubts and not self.problem.dt else super().likely_cause()
