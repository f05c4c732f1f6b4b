"""Solutions of the limit in which friction is so stiff that gas creeps, and has no inertia."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import erfc

from apwb.cases.keys import GAS
from apwb.errors import CaseError
from apwb.exact.base import ExactSolution, box, model_keys, place_and_time, state, text
from apwb.physics.grid import Array, Grid
from apwb.physics.model import Model


def barenblatt(gamma: float, x: Array, t: float) -> Array:
    """The solution of ρ_t = (ρ^γ)_xx, γ > 1, from a point mass, scaled to ρ(0, 1) = 1."""
    return Barenblatt(gamma)(x, t - 1)[0]


def drifting_step(left: float, right: float, k: float, x: Array, t: float) -> Array:
    """The solution of ρ_t + ρ_x = k ρ_xx from a step at x = 0."""
    return right + (left - right) * erfc((x - t) / np.sqrt(4 * k * t)) / 2


@dataclass(frozen=True)
class Barenblatt(ExactSolution):
    """A heap of gas that spreads into a vacuum, by ρ_t = Δρ^γ. It is exact as ε → 0, for β = 1.

    The heap is 1 high at t = 0, and was a point mass at t = −1.
    """

    gamma: float = 2.0
    epsilon: float = 1e-6
    dimensions: int = 1

    def __post_init__(self) -> None:
        if not (self.gamma > 1 and self.dimensions in (1, 2)):
            raise CaseError("Barenblatt: gamma must be above 1, and dimensions 1 or 2")

    def radius(self, t: float) -> float:
        """How far the edge of the heap is from the origin."""
        first = np.sqrt(2 * self.gamma / ((self.gamma - 1) * self._growth))
        return float(first * (1 + t) ** self._growth)

    @property
    def keys(self) -> dict[str, Any]:
        names, t_end = "xy"[: self.dimensions], 3.0
        r2 = f"({' + '.join(f'{name}**2' for name in names)})/{text(self.radius(0) ** 2)}"
        velocity = [f"{text(self._growth)}*{name}" for name in names]
        return model_keys(Model(self.epsilon, 1.0, self.gamma)) | {
            "potential": 0,
            "domain": box(np.ceil(1.2 * self.radius(t_end)), self.dimensions),
            "density": f"maximum(1 - {r2}, 0)**{text(1 / (self.gamma - 1))}",
            "velocity": velocity[0] if self.dimensions == 1 else velocity,
            "boundary": "wall",
            "t_end": t_end,
        }

    def __call__(self, *where: Any) -> tuple[Array, Array]:
        """ρ and q at `(x, t)`, or in two dimensions at `(x, y, t)`."""
        place, t = place_and_time(where, self.dimensions)
        r2 = sum(each**2 for each in place) / self.radius(t) ** 2
        height = (1 + t) ** (-self.dimensions * self._growth)
        rho = height * np.maximum(1 - r2, 0) ** (1 / (self.gamma - 1))
        return state(rho, *(self._growth * each / (1 + t) for each in place))

    @property
    def _growth(self) -> float:
        """The radius grows as this power of the time."""
        return 1 / (self.dimensions * (self.gamma - 1) + 2)


@dataclass(frozen=True)
class DriftingStep(ExactSolution):
    """A step in isothermal gas that drifts and spreads in φ = x. It is exact as τ → 0."""

    model: Model
    left: float = 1.0
    right: float = 0.125

    def __post_init__(self) -> None:
        if self.model.gamma != 1:
            raise CaseError(f"DriftingStep: gamma must be 1, not {self.model.gamma}")

    @property
    def keys(self) -> dict[str, Any]:
        t_end = 0.2
        return model_keys(self.model) | {
            "potential": "x",
            "domain": box(2 * t_end + 8 * np.sqrt(self.model.k * t_end), dimensions=1),
            "density": f"where(x < 0, {text(self.left)}, {text(self.right)})",
            "velocity": 1.0,
            "boundary": "fixed",
            "t_end": t_end,
        }

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        if t == 0:
            return state(np.where(np.less(x, 0), float(self.left), self.right), 1.0)
        k = self.model.k
        rho = drifting_step(self.left, self.right, k, x, t)
        bell = np.exp(-((x - t) ** 2) / (4 * k * t)) / np.sqrt(4 * np.pi * k * t)
        return rho, rho + k * (self.left - self.right) * bell


@dataclass(frozen=True)
class KellerSegel(ExactSolution):
    """A Gaussian cloud in the plane that attracts itself by W = log(r)/2π, under stiff friction.

    Its shape is not known, so it cannot be called. But its second moment, ∫r²ρ, changes at the
    constant `moment_rate`. Above the mass 8πκ that is negative, and the cloud collapses.
    """

    mass: float
    width: float = 1.0
    kappa: float = 1.0
    friction: float = 1e3

    def __post_init__(self) -> None:
        self._require_positive("mass", "width", "kappa", "friction")

    @property
    def moment_rate(self) -> float:
        """The rate of change of `second_moment`."""
        return 4 * self.mass * (self.kappa - self.mass / (8 * np.pi)) / self.friction

    @staticmethod
    def second_moment(grid: Grid, rho: Array) -> float:
        """∫r²ρ."""
        return float(grid.cell_volume * (sum(each**2 for each in grid.points()) * rho).sum())

    @property
    def keys(self) -> dict[str, Any]:
        spread = 2 * self.width**2
        pace = max(self.kappa, self.mass / (8 * np.pi)) / self.friction
        return {
            "model": GAS,
            "gamma": 1.0,
            "kappa": self.kappa,
            "friction": {"linear": self.friction},
            "interaction": "log(r)/(2*pi)",
            "domain": box(6 * self.width),
            "density": f"{text(self.mass / (np.pi * spread))}*exp(-(x**2 + y**2)/{text(spread)})",
            "boundary": "wall",
            "t_end": 0.1 * self.width**2 / pace,
        }
