"""Clouds in a quadratic trap. Their velocity stays linear in space, which leaves only ODEs."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import exprel

from apwb.errors import CaseError
from apwb.exact.base import ExactSolution, box, model_keys, place_and_time, state, text
from apwb.exact.sound import released
from apwb.physics.grid import Array
from apwb.physics.model import Model

# Once the friction time is this share of a cloud's own time, inertia changes no more digits
# than an integrator would lose.
NEGLIGIBLE_INERTIA = 1e-12

Pair: TypeAlias = tuple[float, float]
Matrix: TypeAlias = tuple[Pair, Pair]


@dataclass(frozen=True)
class Cloud(ExactSolution):
    """Gas in the bowl φ = −ω²x²/2 that keeps its shape as it sloshes and breathes.

    It starts at rest with ρ = exp(−z²) for γ = 1, or [1 − z²]₊^(1/(γ−1)), z = (x − centre)/width.
    The velocity stays linear in x, which leaves two ODEs, exact for every ε and β. For γ = 2 and
    ω² width² = 4k this is Sampson's bowl; for ω = 0 and ε → 0 it is Barenblatt's solution.
    """

    model: Model
    omega: float
    centre: float
    width: float

    @property
    def potential(self) -> str:
        """The formula for a case's `potential`."""
        return f"-{text(self.omega**2 / 2)}*x**2"

    @property
    def density(self) -> str:
        """The formula for a case's initial `density`."""
        z2 = f"((x - {text(self.centre)})/{text(self.width)})**2"
        gamma = self.model.gamma
        return f"exp(-{z2})" if gamma == 1 else f"maximum(1 - {z2}, 0)**{text(1 / (gamma - 1))}"

    @property
    def keys(self) -> dict[str, Any]:
        t_end = 0.4
        widest = self.width * max(1.0, *(self._stretch(t_end * share)[0] for share in (0.5, 1)))
        reach = abs(self.centre) + widest * (5 if self.model.gamma == 1 else 1.2)
        return model_keys(self.model) | {
            "potential": self.potential,
            "domain": box(np.ceil(reach), dimensions=1),
            "density": self.density,
            "boundary": "wall",
            "t_end": t_end,
        }

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        gamma = self.model.gamma
        centre, drift = self.centre * np.array(released(self.model.tau, self.omega**2, t))
        width, growth = self.width * np.array(self._stretch(t))
        z = (x - centre) / width
        shape = np.exp(-(z**2)) if gamma == 1 else np.maximum(1 - z**2, 0) ** (1 / (gamma - 1))
        rho = shape * self.width / width
        return rho, rho * (drift + growth * z)

    def _stretch(self, t: float) -> tuple[float, float]:
        """s and s′, where s is the width over its first value: τs″ + s′ = push/s^γ − ω²s."""
        gamma, tau, pull = self.model.gamma, self.model.tau, self.omega**2
        push = 2 * self.model.k * (1 if gamma == 1 else gamma / (gamma - 1)) / self.width**2
        if t == 0:
            return 1.0, 0.0
        if tau * (push + pull) < NEGLIGIBLE_INERTIA:
            # Without τs″, the equation is linear in s^(γ+1).
            span = t * exprel(-(gamma + 1) * pull * t)
            power = np.exp(-(gamma + 1) * pull * t) + (gamma + 1) * push * span
            s = power ** (1 / (gamma + 1))
            return s, push / s**gamma - pull * s - (push - pull) * np.exp(-t / tau)

        def rates(_: float, values: Array) -> list[float]:
            s, growth = values
            return [growth, (push / abs(s) ** gamma - pull * s - growth) / tau]

        def jacobian(_: float, values: Array) -> list[list[float]]:
            return [
                [0, 1],
                [-(gamma * push / abs(values[0]) ** (gamma + 1) + pull) / tau, -1 / tau],
            ]

        is_stiff = t > 1000 * tau
        method = {"method": "Radau", "jac": jacobian} if is_stiff else {"method": "DOP853"}
        noise = 1e-13 * np.array([1, push + pull])
        path = solve_ivp(rates, (0, t), [1.0, 0.0], rtol=1e-11, atol=noise, **method)
        if not path.success:
            raise RuntimeError(f"the width of {self} is unknown at t = {t:g}: {path.message}")
        return path.y[0, -1], path.y[1, -1]


@dataclass(frozen=True)
class SpinningCloud(ExactSolution):
    """Isothermal gas in the plane, in the trap φ = −xᵀKx/2, that spins and shears as it sloshes.

    It stays the Gaussian ρ ∝ exp(−ξᵀΣ⁻¹ξ/2) with the velocity v + Aξ, where ξ = x − c. For
    every ε and β,

        c′ = v,  τv′ = −v − Kc,  Σ′ = AΣ + ΣAᵀ,  τ(A′ + A²) = −A − K + kΣ⁻¹.

    `trap` is K. The other arguments are c, Σ, v and A at t = 0, when the largest ρ is 1.
    """

    model: Model
    trap: Matrix = ((2.0, 0.6), (0.6, 3.0))
    centre: Pair = (0.4, -0.3)
    covariance: Matrix = ((0.4, -0.1), (-0.1, 0.6))
    drift: Pair = (0.2, 0.3)
    gradient: Matrix = ((0.1, -0.8), (0.5, -0.2))

    def __post_init__(self) -> None:
        if self.model.gamma != 1:
            raise CaseError(f"SpinningCloud: gamma must be 1, not {self.model.gamma}")
        for name in ("trap", "covariance"):
            matrix = np.array(getattr(self, name))
            if matrix.shape != (2, 2) or matrix[0, 1] != matrix[1, 0]:
                raise CaseError(f"SpinningCloud: {name} must be a symmetric 2 × 2 matrix")
        if not np.linalg.eigvalsh(self.covariance).min() > 0:
            raise CaseError("SpinningCloud: covariance must be positive definite")

    @property
    def keys(self) -> dict[str, Any]:
        t_end = 0.4
        offset = [f"(x - {text(self.centre[0])})", f"(y - {text(self.centre[1])})"]
        reach = max(
            (np.abs(centre) + 6.5 * np.sqrt(np.diag(covariance))).max()
            for centre, covariance, *_ in (self._moments(0), self._moments(t_end))
        )
        return model_keys(self.model) | {
            "potential": _quadratic(-np.array(self.trap) / 2, "x", "y"),
            "domain": box(np.ceil(reach)),
            "density": f"exp({_quadratic(-np.linalg.inv(self.covariance) / 2, *offset)})",
            "velocity": [
                f"{text(v)} + {text(a)}*{offset[0]} + {text(b)}*{offset[1]}"
                for v, (a, b) in zip(self.drift, self.gradient, strict=True)
            ],
            "boundary": "wall",
            "t_end": t_end,
        }

    def __call__(self, x: Array, y: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        centre, covariance, drift, gradient = self._moments(t)
        offset = np.stack(place_and_time((x, y, t), 2)[0], axis=-1) - centre
        height = np.sqrt(np.linalg.det(self.covariance) / np.linalg.det(covariance))
        rho = height * np.exp(-(offset @ np.linalg.inv(covariance) * offset).sum(axis=-1) / 2)
        return state(rho, *np.moveaxis(drift + offset @ gradient.T, -1, 0))

    def _moments(self, t: float) -> list[Array]:
        """c, Σ, v and A."""
        tau, k, trap = self.model.tau, self.model.k, np.array(self.trap)
        start = _packed(self.centre, self.covariance, self.drift, self.gradient)
        if t == 0:
            return _unpacked(start)

        def terminal(values: Array) -> Array:
            """The v and A at which friction balances pressure and gravity."""
            centre, covariance, *_ = _unpacked(values)
            return _packed(-trap @ centre, k * np.linalg.inv(covariance) - trap)

        def rates(_: float, values: Array) -> Array:
            covariance, drift, gradient = _unpacked(values)[1:]
            spreading = gradient @ covariance
            forces = (terminal(values) - values[6:]) / tau - _packed((0, 0), gradient @ gradient)
            return _packed(drift, spreading + spreading.T, forces)

        pace = np.abs(trap).max() + k / np.linalg.eigvalsh(self.covariance).min()
        if tau * pace < 100 * NEGLIGIBLE_INERTIA:
            # Without inertia, Σ′ = 2k − KΣ − ΣK, which falls apart along the axes of the trap.
            pulls, turn = np.linalg.eigh(trap)
            decay = turn * np.exp(-pulls * t) @ turn.T
            gained = turn * (2 * k * t * exprel(-2 * pulls * t)) @ turn.T
            end = _packed(decay @ self.centre, decay @ self.covariance @ decay + gained, start[6:])
            end[6:] = terminal(end) + (start[6:] - terminal(start)) * np.exp(-t / tau)
            return _unpacked(end)
        method = "Radau" if t > 1000 * tau else "DOP853"
        path = solve_ivp(rates, (0, t), start, method, rtol=1e-10, atol=1e-12 * max(pace, 1))
        if not path.success:
            raise RuntimeError(f"the shape of {self} is unknown at t = {t:g}: {path.message}")
        return _unpacked(path.y[:, -1])


def _packed(*parts: Any) -> Array:
    return np.concatenate([np.ravel(part) for part in parts], dtype=float)


def _unpacked(values: Array) -> list[Array]:
    return [values[:2], values[2:6].reshape(2, 2), values[6:8], values[8:].reshape(2, 2)]


def _quadratic(matrix: Array, x: str, y: str) -> str:
    """The formula for (x, y) M (x, y)ᵀ."""
    (xx, xy), (yx, yy) = matrix
    return f"{text(xx)}*{x}**2 + {text(xy + yx)}*{x}*{y} + {text(yy)}*{y}**2"
