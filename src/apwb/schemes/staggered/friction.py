"""Quadratic friction, made linear for a step. It takes numbers, or in the twin whole arrays."""

import numpy as np

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.staggered.medium import Values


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
