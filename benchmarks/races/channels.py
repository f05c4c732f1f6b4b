"""Two flows with nonlinear friction and driven ends, and their solutions by other means."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator, CubicSpline

from apwb.physics.grid import Array
from apwb_paper.beyond.known_solutions import Known

RHO, Q = 0, 1


class Given(NamedTuple):
    """The value of RHO or Q at an end, as a plain function of time for PyClaw."""

    row: int
    at: Callable[[float], float]


class Channel(NamedTuple):
    known: Known
    ends: tuple[Given, Given]


def macdonald() -> Channel:
    """MacDonald's undulating channel, from uniform flow until it is steady.

    The depth is chosen, and the bed is the one on which friction takes just the head that is lost.
    """
    length, gravity, manning, flux, mean_depth = 5000.0, 9.81, 0.03, 2.0, 9 / 8

    def depth(x: Array) -> Array:
        return mean_depth + np.sin(np.pi * x / 500) / 4

    x = np.linspace(-length / 4, 5 * length / 4, 30_001)
    loss = CubicSpline(x, (manning * flux) ** 2 / depth(x) ** (10 / 3)).antiderivative()

    def bed(x: Array) -> Array:
        return loss(length) - loss(x) - depth(x) - (flux / depth(x)) ** 2 / (2 * gravity)

    case = {
        "model": "shallow-water",
        "bed": bed,
        "depth": mean_depth,
        "velocity": flux / mean_depth,
        "friction": {"manning": manning},
        "boundary": [{"flux": flux}, {"depth": mean_depth}],
        "domain": (0, length),
        "t_end": 4000,
    }
    known = Known(case, lambda x, _: (depth(x), np.full_like(x, flux)), mean_depth * length)
    return Channel(known, (Given(Q, lambda _: flux), Given(RHO, lambda _: mean_depth)))


def pipeline() -> Channel:
    """Half a day of rising demand on 100 km of gas pipe, which starts close to steady flow.

    The gas has γ = 2, as PyClaw has a compiled solver for that and none for γ = 1.
    """
    length, day, kappa, inlet, darcy, diameter = 1e5, 86_400.0, 1400.0, 50.0, 0.01, 0.9
    drag = darcy / (2 * diameter)

    def demand(t: float) -> float:
        return 300 - 50 * math.cos(2 * math.pi * t / day)

    def start(x: Array) -> Array:
        return np.cbrt(inlet**3 - 1.5 * drag * demand(0) ** 2 * x / kappa)

    @cache
    def solution(t: float, degree: int = 20) -> BarycentricInterpolator:
        """Chebyshev collocation, and Radau's method in time."""
        x = length * (1 - np.cos(np.linspace(0, np.pi, degree + 1))) / 2
        slope = BarycentricInterpolator(x, np.eye(degree + 1)).derivative(x)

        def fields(t: float, free: Array) -> Array:
            return np.r_[inlet, free, demand(t)].reshape(2, -1)

        def rates(t: float, free: Array) -> Array:
            rho, q = fields(t, free)
            force = -slope @ (q * q / rho + kappa * rho**2) - drag * np.abs(q) * q / rho
            return np.r_[-slope @ q, force][1:-1]

        first = np.r_[start(x), np.full_like(x, demand(0))][1:-1]
        path = solve_ivp(rates, (0, t), first, method="Radau", rtol=1e-8, atol=1e-8)
        if not path.success:
            raise RuntimeError(f"no reference for the pipeline: {path.message}")
        return BarycentricInterpolator(x, fields(t, path.y[:, -1]), axis=1)

    case = {
        "model": "gas",
        "gamma": 2,
        "kappa": kappa,
        "density": start,
        "velocity": lambda x: demand(0) / start(x),
        "friction": {"darcy": darcy, "diameter": diameter},
        "boundary": [{"density": inlet}, {"flux": f"300 - 50*cos(2*pi*t/{day})"}],
        "domain": (0, length),
        "t_end": day / 2,
    }
    known = Known(case, lambda x, t: tuple(solution(t)(x)), inlet * length)
    return Channel(known, (Given(RHO, lambda _: inlet), Given(Q, demand)))
