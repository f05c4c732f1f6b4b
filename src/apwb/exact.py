"""Exact solutions of the equations, to measure errors against."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erfc, exprel

from apwb.physics.grid import Array
from apwb.physics.model import Model

# Once the friction time is this share of a cloud's own time, inertia changes no more digits
# than an integrator would lose.
NEGLIGIBLE_INERTIA = 1e-12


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


def _released(tau: float, stiffness: float, t: float) -> tuple[float, float]:
    """y and y′, where τy″ + y′ + stiffness·y = 0 from rest at y = 1."""
    # Written in the slow rate and the gap to the fast one, so that nothing cancels as τ → 0,
    # or at critical damping.
    root = np.sqrt(complex(1 - 4 * tau * stiffness))
    slow, gap = -2 * stiffness / (1 + root), root / tau
    decay = np.exp(slow * t)
    response = decay * (-np.expm1(-gap * t) / gap if gap else t)
    return float((decay - slow * response).real), float(-stiffness * response.real / tau)


@dataclass(frozen=True)
class Cloud:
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
        return f"-{self.omega**2 / 2!r}*x**2"

    @property
    def density(self) -> str:
        """The formula for a case's initial `density`."""
        z2 = f"((x - {self.centre!r})/{self.width!r})**2"
        gamma = self.model.gamma
        return f"exp(-{z2})" if gamma == 1 else f"maximum(1 - {z2}, 0)**{1 / (gamma - 1)!r}"

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        gamma = self.model.gamma
        centre, drift = self.centre * np.array(_released(self.model.tau, self.omega**2, t))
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

        def rates(_: float, state: Array) -> list[float]:
            s, growth = state
            return [growth, (push / abs(s) ** gamma - pull * s - growth) / tau]

        def jacobian(_: float, state: Array) -> list[list[float]]:
            return [[0, 1], [-(gamma * push / abs(state[0]) ** (gamma + 1) + pull) / tau, -1 / tau]]

        is_stiff = t > 1000 * tau
        method = {"method": "Radau", "jac": jacobian} if is_stiff else {"method": "DOP853"}
        noise = 1e-13 * np.array([1, push + pull])
        path = solve_ivp(rates, (0, t), [1.0, 0.0], rtol=1e-11, atol=noise, **method)
        if not path.success:
            raise RuntimeError(f"the width of {self} is unknown at t = {t:g}: {path.message}")
        return path.y[0, -1], path.y[1, -1]


@dataclass(frozen=True)
class SoundWave:
    """A ripple on ρ = 1 that falls at its terminal speed in φ = gravity·x, with period 1.

    It starts as ρ = 1 + amplitude·sin 2πx with u uniform, and is exact to O(amplitude²).
    """

    model: Model
    amplitude: float
    gravity: float

    @property
    def potential(self) -> str:
        """The formula for a case's `potential`."""
        return f"{self.gravity!r}*x"

    @property
    def density(self) -> str:
        """The formula for a case's initial `density`."""
        return f"1 + {self.amplitude!r}*sin(2*pi*x)"

    def __call__(self, x: Array, t: float) -> tuple[Array, Array]:
        """ρ and q at the time t."""
        # In the falling frame, τ ρ_tt + ρ_t = kγ ρ_xx.
        diffusion = self.model.k * self.model.gamma * (2 * np.pi) ** 2
        height, rate = _released(self.model.tau, diffusion, t)
        phase = 2 * np.pi * (x - self.gravity * t)
        rho = 1 + self.amplitude * height * np.sin(phase)
        return rho, self.gravity * rho + self.amplitude * rate * np.cos(phase) / (2 * np.pi)


def barenblatt(gamma: float, x: Array, t: float) -> Array:
    """The solution of ρ_t = (ρ^γ)_xx, γ > 1, from a point mass, scaled to ρ(0, 1) = 1."""
    scale = t ** (-1 / (gamma + 1))
    curvature = (gamma - 1) / (2 * gamma * (gamma + 1))
    return scale * np.maximum(1 - curvature * (scale * x) ** 2, 0) ** (1 / (gamma - 1))


def drifting_step(left: float, right: float, k: float, x: Array, t: float) -> Array:
    """The solution of ρ_t + ρ_x = k ρ_xx from a step at x = 0."""
    return right + (left - right) * erfc((x - t) / np.sqrt(4 * k * t)) / 2
