"""Time in a kernel, summed without drift over millions of steps."""

from apwb.schemes.base import LANDING_SLACK
from apwb.schemes.simd.compiler import inlined


@inlined
def tick(t: float, lost: float, dt: float, t_stop: float) -> tuple[float, float, float]:
    """The step to take, cut to land on `t_stop`; then the new `t` and its rounding error."""
    remaining = t_stop - t + lost
    later = t + (dt - lost)
    if remaining <= dt * LANDING_SLACK or later >= t_stop:
        return remaining, t_stop, 0.0
    return dt, later, (later - t) - (dt - lost)
