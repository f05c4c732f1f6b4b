"""The Euler equations with gravity and friction, and their states of rest.

ρ_t + q_x = 0
q_t + (q²/ρ)_x + (k/τ) P_x = −(q − ρ φ_x)/τ        P = ρ^γ,  τ = ε^(1+β),  k = ε^(1−β)
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from apwb.physics.grid import Array


def velocity(rho: Array, q: Array, dry: float = 0.0) -> Array:
    """q/ρ, and 0 where ρ is at most `dry`."""
    return q / np.where(rho > dry, rho, np.inf)


class Equations(ABC):
    """What follows from τ, k and γ alone."""

    gamma: float

    @property
    @abstractmethod
    def tau(self) -> float: ...

    @property
    @abstractmethod
    def k(self) -> float: ...

    def pressure(self, rho: Array) -> Array:
        return rho if self.gamma == 1 else rho**self.gamma

    def pressure_slope(self, rho: float) -> float:
        """P′(ρ). Sound travels at √(k P′/τ)."""
        return float(self.gamma * np.float64(rho) ** (self.gamma - 1))

    def equilibrium(self, phi: Array) -> Array:
        """The hydrostatic density that is 1 where φ = 0. It overflows to infinity."""
        with np.errstate(over="ignore", divide="ignore"):
            if self.gamma == 1:
                return np.exp(phi / self.k)
            rise = np.maximum((self.gamma - 1) / self.gamma * phi / self.k, -1.0)
            # log1p keeps the digits that 1 + rise would lose as γ → 1.
            return np.exp(np.log1p(rise) / (self.gamma - 1))

    def discrete_equilibrium(self, phi: Array) -> Array:
        """The density with k ΔP = ρ̄ Δφ on every face, which `ap-wb` keeps to round-off.

        It meets `equilibrium` where φ is highest, and is 0 past a face too steep to balance.
        """
        top = int(np.argmax(phi))
        rho = np.zeros_like(phi)
        rho[top] = self.equilibrium(phi[top : top + 1])[0]
        for direction, stop in ((1, len(phi)), (-1, -1)):
            for i in range(top + direction, stop, direction):
                half_lift = (phi[i] - phi[i - direction]) / (2 * self.k)
                rho[i] = self._balancing_neighbour(rho[i - direction], half_lift)
        return rho

    def _balancing_neighbour(self, rho: float, half_lift: float) -> float:
        """The root r of P(r) − half_lift·r = P(ρ) + half_lift·ρ, or 0 if it has none."""
        gamma = self.gamma
        target = rho**gamma + half_lift * rho
        if not target > 0:
            return 0.0
        if gamma == 1:
            return target / (1 - half_lift) if half_lift < 1 else np.inf
        # The left side is convex, so Newton's iterates fall to the root from any upper bound.
        root = max((2 * target) ** (1 / gamma), max(2 * half_lift, 0.0) ** (1 / (gamma - 1)))
        while True:
            excess = root**gamma - half_lift * root - target
            better = root - excess / (gamma * root ** (gamma - 1) - half_lift)
            if not 0 < better < root:
                return root
            root = better

    def free_energy_density(self, rho: Array, kinetic: Array | float, phi: Array) -> Array:
        """τ ρu²/2 + k e(ρ) − ρφ, whose integral cannot rise in a closed domain."""
        return self.tau * kinetic + self.energy_at_rest(rho, phi)

    def energy_at_rest(self, rho: Array, phi: Array) -> Array:
        """k e(ρ) − ρφ."""
        if self.gamma == 1:
            return rho * (self.k * (np.log(np.where(rho > 0, rho, 1.0)) - 1) - phi)
        return self.k / (self.gamma - 1) * self.pressure(rho) - rho * phi


@dataclass(frozen=True)
class Model(Equations):
    """The paper's three parameters."""

    epsilon: float
    beta: float
    gamma: float

    @property
    def tau(self) -> float:
        """The time in which friction acts."""
        return self.epsilon ** (1 + self.beta)

    @property
    def k(self) -> float:
        """The strength of pressure against gravity."""
        return self.epsilon ** (1 - self.beta)


@dataclass(frozen=True)
class Fluid(Equations):
    """The pressure κρ^γ in physical units. Friction is stated apart, so τ only scales and is 1."""

    kappa: float
    gamma: float

    @property
    def tau(self) -> float:
        return 1.0

    @property
    def k(self) -> float:
        return self.kappa
