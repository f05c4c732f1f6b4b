"""The laws of the gas, point by point. They take numbers, or in the twin whole arrays."""

import math
from typing import Any, TypeAlias

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered.records import Setup

Values: TypeAlias = Any


@inlined
def exponent(setup: Setup) -> float:
    """γ − 1, but never 0, so that one formula serves γ = 1 too."""
    return max(setup.gamma - 1, 1e-30)


@routine
def thermodynamics(setup: Setup, rho: Values) -> tuple[Values, Values]:
    """The enthalpy kψ/τ, measured from its value at `rho_unit`, and c²."""
    ratio = np.maximum(rho, setup.dry) / setup.rho_unit
    if setup.gamma == 2:  # shallow water needs no power
        return setup.sound_unit * ratio - setup.sound_unit, setup.sound_unit * ratio
    power = exponent(setup) * np.log(ratio)
    return setup.sound_unit * (np.expm1(power) / exponent(setup)), setup.sound_unit * np.exp(power)


@inlined
def sound_at(setup: Setup, rho: float) -> float:
    ratio = max(rho, setup.dry) / setup.rho_unit
    return math.sqrt(setup.sound_unit * (ratio if setup.gamma == 2 else ratio ** (setup.gamma - 1)))


@inlined
def theta_between(
    setup: Setup, left: Values, right: Values, pressure_rise: Values, enthalpy_rise: Values
) -> Values:
    """θ = ρ̃/ρ̄, where ρ̃ = ΔP/Δψ. `pressure_rise` is Δ(ρc²). The bounds catch 0/0 and round-off."""
    per_sum = 1 / (left + right)
    theta = 2 * per_sum * pressure_rise / (setup.gamma * enthalpy_rise + 1e-300)
    bound = setup.gamma * ((right - left) * per_sum) ** 2
    return np.minimum(np.maximum(theta, np.maximum(1 - bound, 0.0)), 1 + bound)


@inlined
def lifted(setup: Setup, rho: Values, sound2: Values, height: Values) -> Values:
    """What is left of gas at rest, `height` further up. Exact for water, and where it runs out."""
    left = np.maximum(sound2 - (setup.gamma - 1) * height, 0.0)
    return rho * left / (sound2 + max(2 - setup.gamma, 0.0) * height)


@inlined
def foreseen(u: Values, change: Values, share: float) -> Values:
    """What u gains in a `share` of the step that brought `change`. Braked, it falls like 1/t."""
    square = u * u + 1e-300
    return share * change * square / (square + (1 + share) * np.maximum(-u * change, 0.0))


@inlined
def drag_line(
    coefficient: Values, u: Values, across: Values, acceleration: Values, dt: float
) -> tuple[Values, Values]:
    """Quadratic friction, coefficient × speed × u, as its value now and its slope in u.

    The slope is that of the secant to the velocity that half a step should reach. A tangent would
    let gas at rest start off with no friction.
    """
    inertia, speed = 2 / dt, np.sqrt(u * u + across * across)
    drive = inertia * u + acceleration
    total = np.sqrt(drive * drive + ((inertia + coefficient * speed) * across) ** 2)
    per_damping = 2 / (inertia + np.sqrt(inertia * inertia + 4 * coefficient * total))
    reached, new_speed = np.abs(drive) * per_damping, total * per_damping
    slope = new_speed + np.abs(u) * (np.abs(u) + reached) / (speed + new_speed + 1e-300)
    return coefficient * speed * u, coefficient * slope
