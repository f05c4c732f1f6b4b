"""The paper's schemes in plain NumPy, line for line as in docs/method.md.

The tests hold the compiled kernels to these, and the benchmark measures them against `ApWbTwin`.
"""

import numpy as np

from apwb.physics.grid import Array, midpoints
from apwb.schemes.base import Scheme


def jump(values: Array) -> Array:
    """`np.diff` without its overhead, which would flatter the kernels in the benchmark."""
    return values[1:] - values[:-1]


class ApWbTwin(Scheme):
    """`ap-wb`."""

    def step(self, dt: float) -> None:
        model, dx, dphi = self.problem.model, self.problem.grid.dx, self.problem.dphi
        rho, q, tau = self.rho, self.q, model.tau
        mach2 = tau / model.k  # ε^(2β)
        u, p, rho_bar = q / rho, model.pressure(rho), midpoints(rho)

        # Rusanov's flux between the reconstructed states.
        (rho_l, p_l), (rho_r, p_r) = self.reconstruct(p, rho_bar)
        u_l, u_r = u[:-1], u[1:]
        q_l, q_r = rho_l * u_l, rho_r * u_r
        a = np.maximum(np.abs(u_l) + self.sound(rho_l), np.abs(u_r) + self.sound(rho_r))
        f_rho = (q_l + q_r) / 2 - a * (rho_r - rho_l) / 2
        f_q = (q_l * u_l + q_r * u_r + (p_l + p_r) / mach2) / 2 - a * (q_r - q_l) / 2

        g = (jump(q * u) + jump(p) / mach2 - rho_bar * dphi / tau) / dx
        c1, g_weight = (1.0, 0.0) if self.explicit_friction else (tau / (tau + dt), dt)

        q[1:-1] += dt * c1 * (-jump(f_q) / dx + self.gravity(p_l, p_r) - q[1:-1] / tau)
        rho[1:-1] += dt * c1 * jump(g_weight * g - f_rho) / dx

    def sound(self, rho: Array) -> Array | float:
        gamma = self.problem.model.gamma
        return 1.0 if gamma == 1 else np.sqrt(gamma * rho ** (gamma - 1))

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        """(ρ, P) on the left of each face, and on its right."""
        model, dphi = self.problem.model, self.problem.dphi
        p_l = np.maximum(p[:-1] + rho_bar * np.minimum(dphi, 0) / model.k, 0)
        p_r = np.maximum(p[1:] - rho_bar * np.maximum(dphi, 0) / model.k, 0)
        return [(p if model.gamma == 1 else p ** (1 / model.gamma), p) for p in (p_l, p_r)]

    def gravity(self, p_l: Array, p_r: Array) -> Array:
        model = self.problem.model
        return (p_l[1:] - p_r[:-1]) / (model.tau / model.k * self.problem.grid.dx)


class ApWbETwin(ApWbTwin):
    """`ap-wb-e`."""

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        gamma, lift = self.problem.model.gamma, self.problem.dphi / self.problem.model.k
        psi = gamma / (gamma - 1) * self.rho ** (gamma - 1)
        sides = psi[:-1] + np.minimum(lift, 0), psi[1:] - np.maximum(lift, 0)
        rhos = [((gamma - 1) / gamma * np.maximum(psi, 0)) ** (1 / (gamma - 1)) for psi in sides]
        return [(rho, rho**gamma) for rho in rhos]


class NonWbTwin(ApWbTwin):
    """`non-wb`."""

    def reconstruct(self, p: Array, rho_bar: Array) -> list[tuple[Array, Array]]:
        return [(self.rho[:-1], p[:-1]), (self.rho[1:], p[1:])]

    def gravity(self, p_l: Array, p_r: Array) -> Array:
        problem = self.problem
        return self.rho[1:-1] * midpoints(problem.dphi) / (problem.grid.dx * problem.model.tau)


class NonApTwin(ApWbTwin):
    """`non-ap`."""

    explicit_friction = True
