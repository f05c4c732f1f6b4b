"""What a staggered run warns of."""

import math

import numpy as np

from apwb.physics.problem import Problem

#: By the field of Progress that has the time at which it first happened.
DOUBTS = {
    "flux_short_at": (
        "boundary: from t = {t:.6g} an end is asked for more than the flow can deliver, so it "
        "gives what it can, at the speed of sound. The history has the mass that really left"
    ),
    "sink_short_at": (
        "source: from t = {t:.6g} a sink asks for more than a cell holds, so it takes what there "
        "is. The history has the mass that really left"
    ),
    "density_unused_at": (
        "boundary: at t = {t:.6g} an end gives both a flux and a depth or density, but that is no "
        "supercritical inflow, so only the flux is imposed"
    ),
    "collapsed_at": (
        "interaction: by t = {t:.6g} the gas has collapsed into a clump that the mesh cannot "
        "resolve, so its height and width are wrong. Use more cells; if this stays, it blows up"
    ),
}
UPSET_REST = (
    "boundary: `extrapolate` lets gravity act across the end, so this state of rest on a slope "
    "will not last: more pours in, without limit. `fixed` is open and keeps it at rest"
)
#: An end below this share of the largest density counts as a vacuum.
_VACUUM = 0.01


def drain_steps(problem: Problem, span: float) -> float:
    """The steps that friction-bound flow into a vacuum needs, as it has u ~ 1/Δx at that end."""
    if "fixed" not in problem.boundary or (problem.friction and problem.friction.speed_power):
        return 0.0
    model, grid, top = problem.model, problem.grid, problem.rho.max()
    rate = (problem.friction.coefficient.max() if problem.friction else 1.0) / model.tau
    if rate * span < 1 or not any(_drains(problem, end) for end in (0, -1)):
        return 0.0
    sound = math.sqrt(model.k / model.tau * model.pressure_slope(top))
    # The enthalpy in the last cell, as a share of the largest, falls with Δx unless γ = 1.
    share = grid.cells ** (1 / model.gamma - 1)
    diffusivity = sound * sound / rate
    speed = min(sound * math.sqrt(share), diffusivity * share / grid.dx)
    if model.gamma > 1:  # the flow slows down as it thins
        span = min(span, (grid.right - grid.left) ** 2 / diffusivity)
    return 5 / model.gamma**1.5 * span * speed / grid.dx  # the factor is measured


def _drains(problem: Problem, end: int) -> bool:
    """Whether this end is a fixed vacuum from which gravity does not hold the gas back."""
    model, densest = problem.model, np.argmax(problem.rho)
    top = problem.rho[densest]
    if problem.boundary[end] != "fixed" or problem.rho[end] > _VACUUM * top:
        return False
    rise = (problem.phi[end] - problem.phi[densest]) / top ** (model.gamma - 1)
    return bool(model.equilibrium(np.array(rise)) * _VACUUM > problem.rho[end] / top)


def upsets_rest(problem: Problem) -> bool:
    """Whether a physical problem starts at rest below an `extrapolate` end."""
    if problem.friction is None:  # the paper's cases mean gravity to act across such an end
        return False
    for end, cells, face in ((0, slice(1, 3), 1), (-1, slice(-3, -1), -2)):
        rho = problem.rho[cells]
        if problem.boundary[end] == "extrapolate" and rho.all() and not problem.q[cells].any():
            support = problem.model.k * np.diff(problem.model.pressure(rho))[0] / rho.mean()
            inward_pull = problem.dphi[end] * (1 if end == 0 else -1)
            if abs(support - problem.dphi[face]) < 0.1 * inward_pull:
                return True
    return False


def slow_drain(steps: float) -> str:
    return (
        f"boundary: flow that drains into a fixed vacuum is so fast at that end that this run may "
        f"take some {steps:.1g} steps, a number that grows up to N². Use fewer cells, or give "
        "that end a density"
    )
