"""The stress in the cells from `lo` to `hi`, along the axis `a`. `b` is the other axis, or None.

Each term has a loop of its own, which a problem without that term skips.
"""

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import highest, no_overlap
from apwb.schemes.simd.packs import Row, if_positive, larger, smaller
from apwb.schemes.staggered import tuning
from apwb.schemes.staggered.kernel.block import Axis, Rows, Tally
from apwb.schemes.staggered.kernel.faces import WALL, imbalance, outflow
from apwb.schemes.staggered.medium import sharpness_of_edge
from apwb.schemes.staggered.operators import minmod
from apwb.schemes.staggered.records import Pace, Setup


@inlined
def _rough_jumps(r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally) -> None:
    s, u, kink, top, width = a.stride, r.u, tally.kink, tally.jump, 1 / a.per_width
    for i in range(lo, hi):
        f = i + a.at
        jump = u[f + s] - u[f]
        back = if_positive(WALL - r.crest[f], u[f] - u[f - s], jump)
        fore = if_positive(WALL - r.crest[f + s], u[f + 2 * s] - u[f + s], jump)
        tie = tuning.NEGLIGIBLE * r.half[i] * abs(jump) * (fore - back)
        behind = if_positive(
            jump * ((r.half[i + s] - r.half[i - s]) * r.sound2[i] + tie), back, fore
        )
        rough = jump - minmod(tuning.SMOOTH_RATIO * behind, jump)
        r.stress[f] = minmod(rough, jump + outflow(u, i, b) * width)
        least = smaller(r.half[i - s], r.half[i + s])
        kink, top = highest(kink, least * (back - 2 * jump + fore)), highest(top, least * jump)
    tally.kink, tally.jump = kink, top


@inlined
def _less_the_bed(r: Rows, lo: int, hi: int, a: Axis) -> None:
    for i in range(lo, hi):
        f, g = i + a.at, i + a.at + a.stride
        allowed = 0.5 * abs(r.u[f] + r.u[g]) * (abs(r.dphi[f]) + abs(r.dphi[g])) / r.sound2[i]
        r.stress[f] -= larger(smaller(r.stress[f], allowed), -allowed)


@inlined
def _times_viscosity(pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    fastest, width = tuning.MOST_DIFFUSION / pace.dt, 1 / a.per_width
    for i in range(lo, lo if a.at else hi):  # once for both axes
        rate = 0.5 * tuning.VISCOSITY * larger(-outflow(r.u, i, a) - outflow(r.u, i, b), 0.0)
        r.shock[i] = r.half[i] * smaller(pace.roughness * rate, fastest)
    for i in range(lo, hi):
        low, high = r.u[i + a.at], r.u[i + a.at + a.stride]
        full = tuning.VISCOSITY * (np.sqrt(r.sound2[i]) + 0.25 * abs(low + high))
        viscosity = larger(full - tuning.FAN_RELIEF * larger(high - low, 0.0), 0.0)
        linear = (
            r.stress[i + a.at] * r.half[i] * smaller(pace.roughness * viscosity, fastest * width)
        )
        quadratic = r.shock[i] * (high - low) * width
        r.stress[i + a.at] = linear + quadratic - minmod(linear, quadratic)


@inlined
def _add_shore(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis) -> None:
    s, hold = a.stride, 0.5 * tuning.SHORE_VISCOSITY * sharpness_of_edge(setup)
    most = tuning.MOST_DIFFUSION / (pace.dt * a.per_width)
    for i in range(lo, hi):
        f, left, right = i + a.at, r.half[i - s], r.half[i + s]
        fall = smaller(abs(r.dphi[f] + r.ledge[f] + (r.dphi[f + s] + r.ledge[f + s])), r.sound2[i])
        shore = abs(left - right) * fall / ((larger(left, right) + setup.dry) * r.sound2[i])
        shore = if_positive(larger(r.crest[f], r.crest[f + s]) - WALL, 0.0, shore)
        squeeze = r.half[i] * (r.u[f + s] - r.u[f])
        unsteady = smaller(abs(r.flux[f + s] - r.flux[f]) / (abs(squeeze) + 1e-300), 1.0)
        r.stress[f] += squeeze * smaller(hold * abs(r.u[f] + r.u[f + s]) * shore * unsteady, most)


@inlined
def _add_dispersion(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis) -> None:
    s = a.stride
    for i in range(lo, hi):
        f, even = i + a.at, smaller(smaller(r.half[i - s], r.half[i + s]), r.half[i])
        even = if_positive(even - setup.dry, even, 0.0)
        even = if_positive(r.crest[f] + r.crest[f + s], 0.0, even)
        r.stress[f] += pace.dispersion * even * (imbalance(r, i + s, a) - imbalance(r, i, a))


@inlined
def add_shear(pace: Pace, r: Rows, force: Row, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    """To the faces below the cells."""
    if b is None:
        return
    s, t, shock = a.stride, b.stride, r.shock
    for i in range(lo, hi if pace.roughness else lo):
        f, here = i + a.at, smaller(shock[i - s], shock[i])
        low = smaller(here, smaller(shock[i - s - t], shock[i - t])) * (r.u[f] - r.u[f - t])
        high = smaller(here, smaller(shock[i - s + t], shock[i + t])) * (r.u[f + t] - r.u[f])
        force[f] += high - low


@routine
def set_stress(
    setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    no_overlap()
    _rough_jumps(r, lo, hi, a, b, tally)
    if setup.has_slopes and pace.roughness:
        _less_the_bed(r, lo, hi, a)
    if pace.roughness:
        _times_viscosity(pace, r, lo, hi, a, b)
    else:
        for f in range(lo + a.at, hi + a.at):
            r.stress[f] = 0.0
    if setup.has_slopes and sharpness_of_edge(setup):
        _add_shore(setup, pace, r, lo, hi, a)
    if pace.dispersion:
        _add_dispersion(setup, pace, r, lo, hi, a)
