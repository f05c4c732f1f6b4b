"""The first half of a step: the predicted density, the stress, and the stages' coefficients.

Each function runs over the cells from `lo` to `hi`, or over the faces below them on the axis `a`.
`b` is the other axis, or None.
"""

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.loops import highest, no_overlap
from apwb.schemes.simd.packs import if_positive, larger, smaller
from apwb.schemes.simd.powers import exp2, log2, power
from apwb.schemes.staggered.gas import drag_line, exponent, foreseen, pressure_share
from apwb.schemes.staggered.kernel.block import Axis, Rows, Tally
from apwb.schemes.staggered.kernel.upwinding import (
    WALL,
    advection_across,
    along,
    carried,
    crosswise,
    minmod,
    outflow,
)
from apwb.schemes.staggered.records import DIAGONAL, Pace, Setup
from apwb.schemes.staggered.tuning import (
    FAN_RELIEF,
    MOST_DIFFUSION,
    MOST_SHORE_DIFFUSION,
    SHORE_VISCOSITY,
    SMOOTH_RATIO,
    STEP_WEIGHT,
    VISCOSITY,
)


@routine
def predict(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    dt = pace.dt
    if setup.has_source:  # a sink cannot take more than there is
        for i in range(lo, hi):
            left = r.rho[i] - dt * (outflow(r.flux, i, a) + outflow(r.flux, i, b))
            r.gain[i] = larger(dt * r.source[i], smaller(-left, 0.0))
    for i in range(lo, hi):
        change = r.gain[i] - dt * (outflow(r.flux, i, a) + outflow(r.flux, i, b))
        r.half[i] = larger(r.rho[i] + 0.5 * change, 0.0)
    unit, per_rho, power_of = setup.sound_unit, 1 / setup.rho_unit, exponent(setup)
    if setup.gamma == 2:
        for i in range(lo, hi):
            r.sound2[i] = unit * (larger(r.half[i], setup.dry) * per_rho)
            r.enthalpy[i], r.capacity[i] = r.sound2[i] - unit, setup.rho_unit / unit
    else:
        for i in range(lo, hi):
            wet = larger(r.half[i], setup.dry)
            ratio, excess = exp2(power_of * log2(wet * per_rho))
            r.sound2[i], r.enthalpy[i] = unit * ratio, excess * (unit / power_of)
            r.capacity[i] = wet / r.sound2[i]


@routine
def set_stress(
    setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None, tally: Tally
) -> None:
    no_overlap()
    s, u, half, psi, w = a.stride, r.u, r.half, r.enthalpy, r.potential
    most = MOST_DIFFUSION / (pace.dt * a.per_width)
    hold = SHORE_VISCOSITY * min(setup.gamma - 1, 1.0)
    most_at_shore = MOST_SHORE_DIFFUSION / (pace.dt * a.per_width)
    kink, top = tally.kink, tally.jump
    for i in range(lo, hi):
        f = i + a.at
        jump, speed = u[f + s] - u[f], 0.5 * abs(u[f] + u[f + s])
        back = if_positive(WALL - r.crest[f], u[f] - u[f - s], jump)
        fore = if_positive(WALL - r.crest[f + s], u[f + 2 * s] - u[f + s], jump)
        low = psi[i] - psi[i - s] - r.dphi[f] + (w[i] - w[i - s])
        high = psi[i + s] - psi[i] - r.dphi[f + s] + (w[i + s] - w[i])
        walled = larger(r.crest[f], r.crest[f + s]) - WALL
        least, largest = smaller(half[i - s], half[i + s]), larger(half[i - s], half[i + s])
        behind = if_positive(jump * (half[i + s] - half[i - s]), back, fore)
        rough = jump - minmod(SMOOTH_RATIO * behind, jump)
        rough = minmod(rough, jump + outflow(u, i, b) / a.per_width)
        per_sound2 = 1 / r.sound2[i]
        allow = speed * (abs(r.dphi[f]) + abs(r.dphi[f + s])) * per_sound2
        rough = rough - larger(smaller(rough, allow), -allow)
        viscosity = VISCOSITY * (np.sqrt(r.sound2[i]) + 0.5 * speed)
        viscosity = larger(viscosity - FAN_RELIEF * larger(jump, 0.0), 0.0)
        fall = abs(r.dphi[f] + r.step[f] + (r.dphi[f + s] + r.step[f + s]))
        shore = (largest - least) / (largest + setup.dry) * smaller(fall * per_sound2, 1.0)
        shore = if_positive(walled, 0.0, shore)
        shore = shore * smaller(
            abs(r.flux[f + s] - r.flux[f]) / (half[i] * abs(jump) + 1e-300), 1.0
        )
        stress = rough * smaller(pace.roughness * viscosity, most)
        stress = half[i] * (stress + jump * smaller(hold * speed * shore, most_at_shore))
        even = smaller(least, half[i])
        even = if_positive(
            r.crest[f] + r.crest[f + s], 0.0, if_positive(even - setup.dry, even, 0.0)
        )
        r.stress[f] = stress + pace.dispersion * even * (high - low)
        kink, top = highest(kink, least * (back - 2 * jump + fore)), highest(top, least * jump)
    tally.kink, tally.jump = kink, top


@inlined
def _carried_trend(r: Rows, i: int, a: Axis, b: Axis | None) -> float:
    """u·∇ of the last step's change in u."""
    f, s = i + a.at, a.stride
    carried = r.u[f] * 0.5 * (r.trend[f + s] - r.trend[f - s]) * a.per_width
    if b is None:
        return carried
    rise = 0.5 * (r.trend[f + b.stride] - r.trend[f - b.stride])
    return carried + crosswise(r.u, i, a, b) * rise * b.per_width


@routine
def freeze(setup: Setup, pace: Pace, r: Rows, lo: int, hi: int, a: Axis, b: Axis | None) -> None:
    no_overlap()
    s, u, dt, dry, per_width = a.stride, r.u, pace.dt, setup.dry, a.per_width
    per_gamma = 1 / (setup.gamma + 1)
    # The first loop leaves the acceleration in `first`, and θ in `conductance`.
    for i in range(lo, hi):
        f = i + a.at
        left, right = larger(r.half[i - s], dry), larger(r.half[i], dry)
        c_left, c_right, crest = r.sound2[i - s], r.sound2[i], r.crest[f]
        per_mean, dpsi = (
            2 / larger(left + right, -0.5 * (r.gain[i - s] + r.gain[i])),
            r.enthalpy[i] - r.enthalpy[i - s],
        )
        dmu = dpsi - r.dphi[f] + (r.potential[i] - r.potential[i - s])
        theta = pressure_share(setup, left, right, right * c_right - left * c_left, dpsi)

        low, high = 0.5 * (r.flux[f - s] + r.flux[f]), 0.5 * (r.flux[f] + r.flux[f + s])
        u_low, u_high = along(u, u, f, s, low), along(u, u, f + s, s, high)
        lengthwise = (high * (u_high - u[f]) - low * (u_low - u[f])) * per_width * per_mean
        sideways = advection_across(u, u, r.crest, r.flux, i, a, b)
        explicit = ((r.stress[i + a.at] - r.stress[f - s]) * per_width - sideways) * per_mean
        explicit = explicit - lengthwise
        heading = u[f] + 0.5 * dt * (explicit - theta * dmu * per_width)

        # Over a crest the flow is at most critical, however low it stands on the other side.
        sign, c2 = if_positive(heading, 1.0, -1.0), if_positive(heading, c_left, c_right)
        barrier = larger(-sign * r.dphi[f], 0.0) + smaller(crest, WALL)
        coming = if_positive(heading, u_low, u_high)
        critical = larger(c2 - (setup.gamma - 1) * barrier - coming * coming, 0.0) * per_gamma
        dmu = if_positive(crest, sign * larger(sign * dmu, -critical), dmu)
        drop = larger(-sign * dmu, 0.0)
        carrier = carried(
            setup, r.half, r.rho, r.sound2, r.crest, i, f, s, heading, r.step[f], r.dphi[f], drop
        )

        steps = abs(r.step[f - s]) + abs(r.step[f]) + abs(r.step[f + s])
        near = if_positive(crest, 1.0, smaller(2 * STEP_WEIGHT * steps / (c_left + c_right), 1.0))
        u_low = if_positive(crest, if_positive(heading, u_low, u[f]), u_low)
        u_high = if_positive(crest, if_positive(heading, u[f], u_high), u_high)
        by_head = theta * 0.5 * (u_high * u_high - u_low * u_low) * per_width
        head = if_positive(u_high - u_low, near * (lengthwise - by_head), 0.0)
        r.first[f] = explicit + head - theta * dmu * per_width
        r.explicit[f], r.carrier[f], r.conductance[f] = explicit, carrier, theta

    # The second leaves friction's slope in `keep`, and its change over half the step in `second`.
    if setup.quadratic:
        for i in range(lo, hi):
            f = i + a.at
            depth = larger(r.carrier[f], dry)
            coefficient = r.conductance[f] * r.friction[f] * power(depth, setup.density_power)
            now = crosswise(u, i, a, b)
            later = now + foreseen(now, crosswise(r.trend, i, a, b), 0.5 * pace.trend)
            drag, r.keep[f] = drag_line(coefficient, u[f], later, r.first[f], dt)
            deeper = 0.5 * ((r.half[i - s] - r.rho[i - s]) + (r.half[i] - r.rho[i])) / depth
            deeper = larger(smaller(deeper, 0.5), -0.5)
            faster = later * (later - now) / (u[f] * u[f] + later * later + 1e-300)
            faster = larger(smaller(faster, 0.5), -0.5)
            r.first[f] -= drag
            r.second[f] = -drag * (setup.density_power * deeper + faster)
    else:
        for i in range(lo, hi):
            f = i + a.at
            r.keep[f], r.second[f] = r.conductance[f] * r.friction[f], 0.0
            r.first[f] -= r.keep[f] * u[f]

    stage, w, last = DIAGONAL * dt, r.potential, r.last_potential
    for i in range(lo, hi):
        f = i + a.at
        theta, resistance, carrier = r.conductance[f], r.keep[f], r.carrier[f]
        trusted = 1 - pace.roughness / (1 + dt * resistance)
        later = -0.5 * pace.trend * _carried_trend(r, i, a, b) * trusted
        pulled = ((w[i] - last[i]) - (w[i - s] - last[i - s])) * per_width * pace.attraction
        ramp = r.second[f] + later - theta * pulled
        gained = larger(r.gain[i - s], 0.0) + larger(r.gain[i], 0.0)
        dilution = gained / (dt * (larger(r.half[i - s], dry) + larger(r.half[i], dry)))
        keep = 1 / (1 + stage * (resistance + dilution))
        push = r.first[f] + later - dilution * u[f]
        first = u[f] + keep * stage * (push + (2 * DIAGONAL - 1) * ramp)
        r.first[f] = if_positive(carrier, first, 0.0)
        r.second[f] = if_positive(carrier, u[f] + keep * stage * (push + ramp), 0.0)
        r.keep[f], r.explicit[f] = if_positive(carrier, keep, 0.0), r.explicit[f] + later
        r.conductance[f] = if_positive(
            carrier, carrier * theta * keep * (stage * per_width) ** 2, 0.0
        )
