"""The paper's schemes, and our repair, in plain NumPy, line for line as in docs/method.md.

The tests hold the compiled kernels to these, and the benchmark measures them against `ApWbTwin`.
To vary the paper's scheme, subclass that and replace some of its methods: docs/own_scheme.md.
The `...` in each slice lets a step work on many rows at once, which is how two dimensions use it.
"""

from typing import NamedTuple

import numpy as np

from apwb.physics.grid import Array, midpoints
from apwb.schemes.base import Scheme


def jump(values: Array) -> Array:
    """`np.diff` without its overhead, which would flatter the kernels in the benchmark."""
    return values[..., 1:] - values[..., :-1]


class Side(NamedTuple):
    """The reconstructed gas on one side of every face. `stress` is P/ε^(2β)."""

    rho: Array
    u: Array
    q: Array
    stress: Array

    @property
    def state(self) -> Array:
        """U, as the rows ρ and q."""
        return np.array([self.rho, self.q])

    @property
    def flux(self) -> Array:
        """f(U), as the rows q and ρu² + P/ε^(2β)."""
        return np.array([self.q, self.q * self.u + self.stress])


class ApWbTwin(Scheme):
    """`ap-wb`."""

    def step(self, dt: float) -> None:
        model, dx = self.problem.model, self.problem.grid.dx
        rho, q, tau = self.rho, self.q, model.tau
        mach2 = tau / model.k  # ε^(2β)
        u, p, rho_bar = q / rho, model.pressure(rho), self.face_density()

        (rho_l, p_l), (rho_r, p_r) = self.reconstruct(p, rho_bar)
        left = Side(rho_l, u[..., :-1], rho_l * u[..., :-1], p_l / mach2)
        right = Side(rho_r, u[..., 1:], rho_r * u[..., 1:], p_r / mach2)
        f_rho, f_q = self.flux(left, right)

        g = self.parabolic_flux(p, rho_bar)
        c1, g_weight = (1.0, 0.0) if self.explicit_friction else (tau / (tau + dt), dt)

        q[..., 1:-1] += dt * c1 * (-jump(f_q) / dx + self.gravity(p_l, p_r) - q[..., 1:-1] / tau)
        rho[..., 1:-1] += dt * c1 * jump(g_weight * g - f_rho) / dx

    def face_density(self) -> Array:
        """ρ̄, on which gravity acts at each face."""
        return midpoints(self.rho)

    def parabolic_flux(self, p: Array, rho_bar: Array) -> Array:
        """G, which moves the mass when friction is stiff."""
        model = self.problem.model
        imbalance = model.k * jump(p) - rho_bar * self.problem.dphi
        return (jump(self.q * self.q / self.rho) + imbalance / model.tau) / self.problem.grid.dx

    def flux(self, left: Side, right: Side) -> tuple[Array, Array] | Array:
        """The fluxes of mass and momentum through each face: Rusanov's."""
        a = self.wave_speed(left, right)
        momentum = left.q * left.u + right.q * right.u + left.stress + right.stress
        f_rho = (left.q + right.q - a * (right.rho - left.rho)) / 2
        return f_rho, (momentum - a * (right.q - left.q)) / 2

    def wave_speed(self, left: Side, right: Side) -> Array:
        """Rusanov's a, as the case's `wave_speed` defines it."""
        exponent, at_least_slope = self.problem.wave_speed
        a_l, a_r = (
            np.abs(side.u) + (self.sound(side.rho) if exponent is None else side.rho**exponent)
            for side in (left, right)
        )
        a = np.maximum(a_l, a_r)
        return np.maximum(a, self.problem.least_wave_speed) if at_least_slope else a

    def sound(self, rho: Array) -> Array | float:
        """√P′. The paper's fluxes do not divide it by ε^β."""
        gamma = self.problem.model.gamma
        return 1.0 if gamma == 1 else np.sqrt(gamma * rho ** (gamma - 1))

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        """(ρ, P) on the left of each face, and on its right."""
        model, dphi = self.problem.model, self.problem.dphi
        p_l = np.maximum(p[..., :-1] + rho_bar * np.minimum(dphi, 0) / model.k, 0)
        p_r = np.maximum(p[..., 1:] - rho_bar * np.maximum(dphi, 0) / model.k, 0)
        return [(p if model.gamma == 1 else p ** (1 / model.gamma), p) for p in (p_l, p_r)]

    def gravity(self, p_l: Array, p_r: Array) -> Array:
        model = self.problem.model
        return (p_l[..., 1:] - p_r[..., :-1]) / (model.tau / model.k * self.problem.grid.dx)


class ApWbRepairedTwin(ApWbTwin):
    """`ap-wb-repaired`."""

    def face_density(self) -> Array:
        """ΔP/Δψ, but no further from the upwind density than diffusion can make up for."""
        model, dphi = self.problem.model, self.problem.dphi
        balancing = _secant(self.rho, model.gamma, model.gamma - 1)
        upwind = np.where(dphi > 0, self.rho[..., :-1], self.rho[..., 1:])
        reach = model.k * np.abs(jump(model.pressure(self.rho)) / np.where(dphi, dphi, 1.0))
        return np.clip(balancing, upwind - reach, upwind + reach)

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        """P is not cut at zero, so no gravity is lost. ρ follows it along the chord Δρ/ΔP,
        because P^(1/γ) is infinitely steep at zero, and makes the step unstable near there.
        """
        model, dphi = self.problem.model, self.problem.dphi
        chord = _secant(self.rho, 1, model.gamma) / model.gamma
        left, right = (rho_bar * np.maximum(drop, 0) / model.k for drop in (-dphi, dphi))
        return [
            (np.maximum(self.rho[..., :-1] - chord * left, 0), p[..., :-1] - left),
            (np.maximum(self.rho[..., 1:] - chord * right, 0), p[..., 1:] - right),
        ]

    def wave_speed(self, left: Side, right: Side) -> Array:
        """That of the cells themselves, for the same reason."""
        cells = left._replace(rho=self.rho[..., :-1]), right._replace(rho=self.rho[..., 1:])
        return super().wave_speed(*cells)


def _secant(rho: Array, a: float, b: float) -> Array:
    """Δ(ρ^a/a) over Δ(ρ^b/b), in a form that loses no digits as Δρ or b goes to 0."""
    from scipy.special import exprel  # slow to import, and the paper's schemes never need it

    high = np.maximum(rho[..., :-1], rho[..., 1:])
    fall = np.log(np.minimum(rho[..., :-1], rho[..., 1:]) / high)
    return high ** (a - b) * exprel(a * fall) / exprel(b * fall)


class ApWbETwin(ApWbTwin):
    """`ap-wb-e`."""

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        gamma, lift = self.problem.model.gamma, self.problem.dphi / self.problem.model.k
        psi = gamma / (gamma - 1) * self.rho ** (gamma - 1)
        sides = psi[..., :-1] + np.minimum(lift, 0), psi[..., 1:] - np.maximum(lift, 0)
        rhos = [((gamma - 1) / gamma * np.maximum(psi, 0)) ** (1 / (gamma - 1)) for psi in sides]
        return [(rho, rho**gamma) for rho in rhos]


class NonWbTwin(ApWbTwin):
    """`non-wb`."""

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        return [(self.rho[..., :-1], p[..., :-1]), (self.rho[..., 1:], p[..., 1:])]

    def gravity(self, p_l: Array, p_r: Array) -> Array:
        problem = self.problem
        return self.rho[..., 1:-1] * midpoints(problem.dphi) / (problem.grid.dx * problem.model.tau)


class NonApTwin(ApWbTwin):
    """`non-ap`."""

    explicit_friction = True


TWINS = {
    "ap-wb": ApWbTwin,
    "ap-wb-repaired": ApWbRepairedTwin,
    "ap-wb-e": ApWbETwin,
    "non-wb": NonWbTwin,
    "non-ap": NonApTwin,
}
