"""A small sound wave, and the damped oscillator that it obeys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from apwb.exact.base import ExactSolution, model_keys, text
from apwb.physics.grid import Array
from apwb.physics.model import Model


def released(tau: float, stiffness: float, t: float) -> tuple[float, float]:
    """y and y′, where τy″ + y′ + stiffness·y = 0 from rest at y = 1."""
    # Written in the slow rate and the gap to the fast one, so that nothing cancels as τ → 0,
    # or at critical damping.
    root = np.sqrt(complex(1 - 4 * tau * stiffness))
    slow, gap = -2 * stiffness / (1 + root), root / tau
    decay = np.exp(slow * t)
    response = decay * (-np.expm1(-gap * t) / gap if gap else t)
    return float((decay - slow * response).real), float(-stiffness * response.real / tau)


@dataclass(frozen=True)
class SoundWave(ExactSolution):
    """A ripple on ρ = 1 that falls at its terminal speed in φ = gravity·x, with period 1.

    It starts as ρ = 1 + amplitude·sin 2πx with u uniform, and is exact to O(amplitude²).
    """

    model: Model
    amplitude: float = 1e-6
    gravity: float = 0.0

    @property
    def potential(self) -> str:
        """The formula for a case's `potential`."""
        return f"{text(self.gravity)}*x"

    @property
    def density(self) -> str:
        """The formula for a case's initial `density`."""
        return f"1 + {text(self.amplitude)}*sin(2*pi*x)"

    @property
    def keys(self) -> dict[str, Any]:
        return model_keys(self.model) | {
            "potential": self.potential,
            "domain": (0.0, 1.0),
            "density": self.density,
            "velocity": self.gravity,
            "boundary": "periodic",
            # By then it has changed by about its own size.
            "t_end": min(0.5, 4 * self.model.tau + 0.04 / self.model.k),
        }

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        # In the falling frame, τ ρ_tt + ρ_t = kγ ρ_xx.
        diffusion = self.model.k * self.model.gamma * (2 * np.pi) ** 2
        height, rate = released(self.model.tau, diffusion, t)
        phase = 2 * np.pi * (x - self.gravity * t)
        rho = 1 + self.amplitude * height * np.sin(phase)
        return rho, self.gravity * rho + self.amplitude * rate * np.cos(phase) / (2 * np.pi)
