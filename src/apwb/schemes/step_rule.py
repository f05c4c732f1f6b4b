"""The time step of the explicit schemes. Plain Python, which the kernels also compile."""

import math
from typing import NamedTuple

import numpy as np

from apwb.physics.model import velocity
from apwb.physics.problem import Problem

PAPER_CFL = 0.45
# How many of the paper's two limits max P′ divides.
DIVIDED_LIMITS = {"printed": 0, "first-limit": 1, "safe": 1, "authors": 2}


class StepRule(NamedTuple):
    """The constants of the rule. `fixed` is the user's own step, or 0."""

    cfl: float
    dx: float
    tau: float
    k: float
    gravity_step: float
    given_speed: float  # the most that the initial data or gravity alone give the gas
    fixed: float
    explicit_friction: bool
    divided_limits: int
    safe: bool  # whether it heeds fixed ghosts and fast flow, which the paper's rule does not


def step_rule(problem: Problem, explicit_friction: bool, axis: int = 0) -> StepRule:
    dx, steepest = problem.grid.spacing[axis], float(np.abs(problem.rises[axis]).max())
    gravity_step = problem.cfl * dx * dx / steepest if steepest else math.inf
    model, fixed = problem.model, problem.dt or 0.0
    initial_speed = np.abs(velocity(problem.rho, problem.momenta[axis])).max()
    speed = max(float(initial_speed), steepest / dx)
    constants = problem.cfl, dx, model.tau, model.k, gravity_step, speed
    reading = DIVIDED_LIMITS[problem.step_rule], problem.step_rule == "safe"
    return StepRule(*constants, fixed, explicit_friction, *reading)


def step_size(rule: StepRule, slope: float, speed: float) -> float:
    """Δt for a state whose largest P′ is `slope` and whose largest |u| is `speed`."""
    if rule.fixed > 0:
        return rule.fixed
    dx, tau = rule.dx, rule.tau
    if not rule.safe:
        diffusion_step = rule.cfl * dx * dx / (rule.k * (slope if rule.divided_limits else 1.0))
        return min(diffusion_step, rule.gravity_step / (slope if rule.divided_limits > 1 else 1.0))
    dt = min(rule.cfl * dx * dx / (rule.k * slope), rule.gravity_step)
    if rule.explicit_friction and dt > tau:
        return dt  # `non-ap` is unstable here, and shorter steps would hide just that

    # The paper stops here, but fast flows need two more limits.
    # If supersonic, G makes long waves grow unless c₁ Δt |u|³ < a c Δx, where c² = kP′/τ.
    # A wisp that runs away near vacuum must not count here, or a doomed run would crawl on.
    bulk = min(speed, rule.given_speed)
    if tau * bulk * bulk > rule.k * slope and not rule.explicit_friction:
        sound = math.sqrt(rule.k * slope / tau)
        longest = rule.cfl * dx * (1 + math.sqrt(slope) / bulk) * (sound / bulk) / bulk
        if longest < tau:
            dt = min(dt, longest * tau / (tau - longest))

    # And the shortest wave is damped only while
    #     c₁ [a Δt/Δx + 2 (u² + kP′/τ) Δt²/Δx²] ≤ 1,        c₁ = τ/(τ + Δt),  a = |u| + √P′,
    # which, times τ + Δt, is a quadratic in Δt.
    square = 2 * (tau * speed * speed + rule.k * slope)
    linear = (tau * (speed + math.sqrt(slope)) - dx) * dx
    constant = tau * dx * dx
    share = rule.cfl / PAPER_CFL
    if square * dt * dt + share * linear * dt <= share * share * constant:
        return dt
    root = math.sqrt(linear * linear + 4 * square * constant)
    return share * (
        2 * constant / (linear + root) if linear > 0 else (root - linear) / (2 * square)
    )
