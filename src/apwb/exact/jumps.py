"""Flows that start from one jump: Riemann problems."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from apwb.cases.case import Case
from apwb.cases.keys import GAS, STANDARD_GRAVITY, WATER
from apwb.errors import CaseError
from apwb.exact.base import ExactSolution, box, place_and_time, text
from apwb.physics.grid import Array


def riemann(
    gamma: float, left: tuple[float, float], right: tuple[float, float], xi: Array
) -> tuple[Array, Array]:
    """ρ and q at x/t = `xi`, from the states (ρ, u), at ε = 1 with no gravity or friction.

    One state may be a vacuum if γ > 1. On a domain 1e-6 long, friction has no time to act.
    """

    def sound(rho: float) -> float:
        return float(np.sqrt(gamma * rho ** (gamma - 1)))

    def slowdown(rho: float, outer: float) -> float:
        """The velocity lost across the wave that takes the density from `outer` to `rho`."""
        if rho > outer:
            return float(np.sqrt((rho**gamma - outer**gamma) * (1 / outer - 1 / rho)))
        return np.log(rho / outer) if gamma == 1 else 2 * (sound(rho) - sound(outer)) / (gamma - 1)

    def left_wave(outer: float, u: float, middle: float, xi: Array) -> tuple[Array, Array]:
        u_middle = u - slowdown(middle, outer)
        if middle > outer:
            ahead = xi < (middle * u_middle - outer * u) / (middle - outer)
            return np.where(ahead, outer, middle), np.where(ahead, u, u_middle)
        fan = np.clip(xi, u - sound(outer), u_middle - sound(middle))
        c = np.maximum((2 * sound(outer) + (gamma - 1) * (u - fan)) / (gamma + 1), 0)
        if gamma == 1:
            return outer * np.exp(u - fan - 1), fan + 1
        return (c * c / gamma) ** (1 / (gamma - 1)), fan + c

    def gap(log_rho: float) -> float:
        rho = float(np.exp(log_rho))
        return slowdown(rho, left[0]) + slowdown(rho, right[0]) + right[1] - left[1]

    if left[0] == 0 < right[0]:
        rho, q = riemann(gamma, (right[0], -right[1]), left, -xi)
        return rho, -q
    if right[0] == 0:
        rho, u = left_wave(*left, 0.0, xi)
        return rho, rho * u
    # brentq raises if it has no root or does not converge.
    middle = float(np.exp(brentq(gap, -200, 50, xtol=1e-14))) if gap(-200) < 0 else 0.0
    rho_left, u_left = left_wave(*left, middle, xi)
    rho_right, u_right = left_wave(right[0], -right[1], middle, -xi)
    on_left = xi < left[1] - slowdown(middle, left[0])
    rho = np.where(on_left, rho_left, rho_right)
    return rho, rho * np.where(on_left, u_left, -u_right)


@dataclass(frozen=True)
class ShockTube(ExactSolution):
    """Gas with the pressure ρ^γ and no friction, from the states (ρ, u) on each side of x = 0."""

    gamma: float = 1.4
    left: tuple[float, float] = (1.0, 0.0)
    right: tuple[float, float] = (0.125, 0.0)

    @property
    def keys(self) -> dict[str, Any]:
        density, velocity = (
            f"where(x < 0, {text(left)}, {text(right)})"
            for left, right in zip(self.left, self.right, strict=True)
        )
        return {
            "model": GAS,
            "gamma": self.gamma,
            "kappa": 1.0,
            "domain": box(1, dimensions=1),
            "density": density,
            "velocity": velocity,
            "boundary": "extrapolate",
            "t_end": 0.8 / self.fastest,
        }

    @property
    def fastest(self) -> float:
        """The largest |u| + √P′ anywhere in the flow, which no wave outruns."""
        states = self.left, self.right
        scale = max(abs(u) + np.sqrt(self.gamma * rho ** (self.gamma - 1)) for rho, u in states)
        rho, q = self(scale * np.linspace(-20, 20, 8001), 1.0)
        rho, q = rho[rho > 0], q[rho > 0]
        return float((np.abs(q) / rho + np.sqrt(self.gamma * rho ** (self.gamma - 1))).max())

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        if t > 0:
            return riemann(self.gamma, self.left, self.right, np.asarray(x) / t)
        rho, u = (
            np.where(np.less(x, 0), *pair) for pair in zip(self.left, self.right, strict=True)
        )
        return rho * 1.0, rho * u


@dataclass(frozen=True)
class DamBreak(ExactSolution):
    """Still water of two depths on a flat bed without friction, parted by a dam at the origin.

    It is Stoker's solution, or Ritter's if `downstream` is 0. With an `angle` it has two
    dimensions, and the water runs in that direction, in degrees from the x axis.
    """

    upstream: float = 1.0
    downstream: float = 0.2
    angle: float | None = None
    gravity: float = STANDARD_GRAVITY

    def __post_init__(self) -> None:
        self._require_positive("upstream", "gravity")
        if not self.downstream >= 0:
            raise CaseError(f"DamBreak: downstream must be 0 or more, not {self.downstream}")

    @property
    def keys(self) -> dict[str, Any]:
        beyond = " + ".join(
            f"{text(part)}*{name}" for part, name in zip(self._direction, "xy", strict=False)
        )
        return {
            "model": WATER,
            "gravity": self.gravity,
            "domain": box(50, len(self._direction)),
            "depth": f"where({beyond} < 0, {text(self.upstream)}, {text(self.downstream)})",
            "boundary": "extrapolate",
            "t_end": (40 if self.angle is None else 20) / self.fastest,
        }

    @property
    def fastest(self) -> float:
        """The largest |u| + √(gh) anywhere in the flow, which no wave outruns."""
        return self._speed_unit * self._tube.fastest

    def undisturbed(self, case: Case) -> np.ndarray:
        """The cells that nothing from the sides can reach by `t_end`. Measure errors in these.

        No boundary is exact where an oblique wave runs along it.
        """
        grid, reach = case.grid, self.fastest * case.t_end
        clear = np.ones(grid.shape, dtype=bool)
        for axis, place in zip(grid.axes, grid.points(), strict=True):
            clear &= (axis.low + reach < place) & (place < axis.high - reach)
        return clear

    def __call__(self, *where: Any) -> tuple[Array, Array]:
        """The depth and q at `(x, t)`, or with an angle at `(x, y, t)`."""
        place, t = place_and_time(where, len(self._direction))
        beyond = sum(part * each for part, each in zip(self._direction, place, strict=True))
        depth, q = self._tube(np.asarray(beyond), self._speed_unit * t)
        q = self._speed_unit * q
        return depth, q if self.angle is None else np.multiply.outer(self._direction, q)

    @property
    def _direction(self) -> tuple[float, ...]:
        if self.angle is None:
            return (1.0,)
        return np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle))

    @property
    def _tube(self) -> ShockTube:
        """Water is the gas with γ = 2, if speeds are measured in √(g/2)."""
        return ShockTube(2.0, (self.upstream, 0.0), (self.downstream, 0.0))

    @property
    def _speed_unit(self) -> float:
        return float(np.sqrt(self.gravity / 2))
