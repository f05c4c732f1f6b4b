"""Forward Euler for the limit equations, ρ_t + (ρφ_x − D P_x)_x = 0."""

import math
from typing import Any, NamedTuple

import numpy as np

from apwb.physics.ghosts import Ghosts, fill_ghosts
from apwb.physics.grid import Array, midpoints
from apwb.physics.problem import Problem
from apwb.schemes.base import Scheme
from apwb.schemes.simd.clock import tick
from apwb.schemes.simd.compiler import inlined, kernel
from apwb.schemes.simd.packs import worst
from apwb.schemes.simd.powers import TINY, power

inlined(fill_ghosts)


class Equation(NamedTuple):
    """The flux through a face is from_left·ρ_i + from_right·ρ_{i+1} − diffusion·ΔP/Δx."""

    from_left: Array
    from_right: Array
    diffusion: float
    gamma: float
    ghosts: Ghosts


@inlined
def _fluxes(equation: Equation, dx: float, rho: Array, p: Array, flux: Array) -> float:
    """Fill `flux`, and return the largest density, or else a negative or non-finite one."""
    fill_ghosts(rho, equation.ghosts, False)
    top = 0.0
    for i in range(len(rho)):
        p[i] = rho[i] * power(max(rho[i], TINY), equation.gamma - 1)
        top = worst(top, rho[i] + 0.0)  # adding 0 turns −0 into +0
    for i in range(len(flux)):
        drift = equation.from_left[i] * rho[i] + equation.from_right[i] * rho[i + 1]
        flux[i] = drift - equation.diffusion / dx * (p[i + 1] - p[i])
    return top


@kernel
def march(arguments: Any) -> tuple[float, float, int, bool]:
    equation, rule, rho, p, flux, t, lost, t_stop, max_steps = arguments
    steps = 0
    while True:
        top = _fluxes(equation, rule.dx, rho, p, flux)
        is_sound = 0 <= top < math.inf
        if not is_sound or t >= t_stop or steps == max_steps:
            return t, lost, steps, is_sound
        diffusivity = equation.diffusion * equation.gamma * top ** (equation.gamma - 1)
        dt = rule.fixed or min(rule.cfl * rule.dx**2 / diffusivity, rule.gravity_step)
        if not t + dt > t:
            return t, lost, steps, False
        dt, t, lost = tick(t, lost, dt, t_stop)
        for i in range(len(flux) - 1):
            rho[i + 1] -= dt / rule.dx * (flux[i + 1] - flux[i])
        steps += 1


class LimitScheme(Scheme):
    """The initial velocity plays no part, and q is the mean of a cell's two fluxes."""

    handles_vacuum = True

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        terms = self.flux_terms(problem.dphi / problem.grid.dx)
        self._equation = Equation(*terms, problem.model.gamma, problem.ghosts)
        self._pressure, self._flux = np.zeros_like(self.rho), np.zeros_like(problem.dphi)
        self._lost = 0.0

    def flux_terms(self, drift: Array) -> tuple[Array, Array, float]:
        """`from_left`, `from_right` and `diffusion`, given φ_x on the faces."""
        raise NotImplementedError

    def time_step(self) -> float:
        diffusivity = self._equation.diffusion * self.problem.model.pressure_slope(self.rho.max())
        parabolic = self.rule.cfl * self.rule.dx**2 / diffusivity if diffusivity else math.inf
        return min(parabolic, self.rule.gravity_step)

    def advance(self, t_stop: float, max_steps: int) -> None:
        state = self.rho, self._pressure, self._flux, self.t, self._lost
        arguments = self._equation, self.rule, *state, t_stop, max_steps
        self.t, self._lost, steps, is_sound = march(arguments)
        self.steps += steps
        self.q[1:-1] = midpoints(self._flux)
        if not is_sound:
            raise self.breakdown()
