"""The medium: its pressure P = κρ^γ, its waves, and the room that it has in a cell and on a face.

Nothing else in the scheme knows γ. `Values` are numbers, or in the twin whole arrays.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from apwb.physics.model import Equations
from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import larger, smaller
from apwb.schemes.simd.powers import exp2, log2, power
from apwb.schemes.staggered.records import Setup
from apwb.schemes.staggered.tuning import DRY, DRY_ISOTHERMAL, NEARLY_ISOTHERMAL, NEGLIGIBLE

Values: TypeAlias = Any


# Geometry. The divergence of a flux F is δ(A F)/V.


@inlined
def cell_volume(setup: Setup) -> float:
    return setup.volume


@inlined
def face_area(setup: Setup, axis: int) -> float:
    return setup.volume / (setup.dy if axis else setup.dx)


# Pressure.


def set_scale(setup: Setup, model: Equations, typical: float) -> None:
    """Set what depends on how dense the gas is."""
    unit = 2.0 ** math.floor(math.log2(typical or 1.0))
    setup.rho_unit, setup.sound_unit = unit, model.k / model.tau * model.pressure_slope(unit)
    setup.dry = unit * (DRY_ISOTHERMAL if setup.gamma < NEARLY_ISOTHERMAL else DRY)


@inlined
def is_like_water(setup: Setup) -> bool:
    """Whether ψ is linear in ρ. Then θ = 1, and no power is needed."""
    return setup.gamma == 2


@inlined
def stiffens_when_empty(setup: Setup) -> bool:
    """Whether the capacity dρ/dψ vanishes with ρ."""
    return setup.gamma < 2


@inlined
def sharpness_of_edge(setup: Setup) -> float:
    """From 0 for a gas that thins out for ever, to 1 for one that ends at a shore as water does."""
    return min(setup.gamma - 1, 1.0)


@inlined
def exponent(setup: Setup) -> float:
    """γ − 1, but never 0, so that one formula serves γ = 1 too."""
    return max(setup.gamma - 1, 1e-30)


@routine
def thermodynamics(setup: Setup, rho: Values) -> tuple[Values, Values]:
    """The enthalpy ψ, and c²."""
    ratio = np.maximum(rho, setup.dry) / setup.rho_unit
    if is_like_water(setup):
        return setup.sound_unit * ratio, setup.sound_unit * ratio
    growth = exponent(setup) * np.log(ratio)
    return _enthalpy_and_sound2(setup, np.exp(growth), np.expm1(growth))


@inlined
def vectorised_thermodynamics(setup: Setup, rho: float) -> tuple[float, float]:
    """The same for a kernel's loop, by powers that call no library."""
    ratio, excess = exp2(exponent(setup) * log2(larger(rho, setup.dry) * (1 / setup.rho_unit)))
    return _enthalpy_and_sound2(setup, ratio, excess)


@inlined
def _enthalpy_and_sound2(
    setup: Setup, ratio: Values, ratio_less_1: Values
) -> tuple[Values, Values]:
    """ψ counts from vacuum, or a film's would be round-off. Near γ = 1 that is too far away."""
    rise = ratio_less_1 if setup.gamma < NEARLY_ISOTHERMAL else ratio
    return rise * (setup.sound_unit / exponent(setup)), setup.sound_unit * ratio


@inlined
def vectorised_capacity(setup: Setup, rho: float) -> float:
    """dρ/dψ = ρ/c²."""
    ratio = larger(rho, setup.dry) / setup.rho_unit
    return setup.rho_unit / setup.sound_unit * power(ratio, 2 - setup.gamma)


@inlined
def sound_at(setup: Setup, rho: float) -> float:
    ratio = max(rho, setup.dry) / setup.rho_unit
    return math.sqrt(
        setup.sound_unit * (ratio if is_like_water(setup) else ratio ** (setup.gamma - 1))
    )


@inlined
def pressure(setup: Setup, rho: Values, sound2: Values) -> Values:
    return rho * sound2 * (1 / setup.gamma)


@inlined
def theta_between(
    setup: Setup, left: Values, right: Values, pressure_rise: Values, enthalpy_rise: Values
) -> Values:
    """θ = ρ̃/ρ̄, where ρ̃ = ΔP/Δψ. The bounds catch 0/0 and round-off."""
    per_sum = 1 / (left + right)
    theta = 2 * per_sum * pressure_rise / (enthalpy_rise + 1e-300)
    bound = setup.gamma * ((right - left) * per_sum) ** 2
    return smaller(larger(theta, larger(1 - bound, 0.0)), 1 + bound)


@inlined
def lifted(setup: Setup, rho: Values, sound2: Values, height: Values) -> Values:
    """The hydrostatic reconstruction: gas at rest, `height` further up. It is exact for water."""
    left = larger(sound2 - (setup.gamma - 1) * height, 0.0)
    return rho * left / (sound2 + max(2 - setup.gamma, 0.0) * height)


# Waves, for crests and for the conditions at the ends.


@inlined
def drop_to_critical(setup: Setup, sound2: Values, height: Values, speed: Values) -> Values:
    """The fall of μ that makes gas sonic, if it comes at this speed to a crest of this height."""
    return larger(sound2 - (setup.gamma - 1) * height - speed * speed, 0.0) / (setup.gamma + 1)


@inlined
def sonic_speed(setup: Setup, rho: float, speed: float) -> float:
    """That at which a fan from this state becomes sonic."""
    return (2 * sound_at(setup, rho) + (setup.gamma - 1) * speed) / (setup.gamma + 1)


@inlined
def sonic_density(setup: Setup, flux: float) -> float:
    """The density at which this flux flows at the speed of sound."""
    mach = np.abs(flux) / setup.rho_unit / np.sqrt(setup.sound_unit)
    return setup.rho_unit * mach ** (2 / (setup.gamma + 1))


@inlined
def _momentum_flux(setup: Setup, rho: float, flux: float) -> float:
    return flux * (flux / max(rho, setup.dry)) + pressure(setup, rho, sound_at(setup, rho) ** 2)


@routine
def holds_a_shock(setup: Setup, slow: float, fast: float, flux: float) -> bool:
    """Whether subsonic gas of density `slow` pushes a shock into a supersonic stream."""
    subsonic = slow > sonic_density(setup, flux)
    return subsonic and _momentum_flux(setup, slow, flux) > _momentum_flux(setup, fast, flux)


@inlined
def gain_in_fan(setup: Setup, before: float, after: float) -> float:
    """∫c dρ/ρ: the velocity that a simple wave brings with a change of density."""
    logarithm = np.log(max(after, setup.dry) / max(before, setup.dry))
    half_power = 0.5 * exponent(setup)
    return sound_at(setup, before) * np.expm1(half_power * logarithm) / half_power


@routine
def behind_wave(setup: Setup, rho: float, gain: float, smooth: bool) -> tuple[float, float]:
    """The density behind a wave that runs out into `rho` and adds `gain` to its inward velocity.

    Also |dμ/du| there, which is the impedance. A `smooth` wave is never a shock.
    """
    if rho <= setup.dry:
        return rho, 0.0
    gamma, sound = setup.gamma, sound_at(setup, rho)
    mach = gain / sound
    if smooth or mach > -NEGLIGIBLE:  # a shock this weak differs from a fan by round-off
        slowing = min(0.5 * exponent(setup) * mach, 1.0)
        return rho * np.exp(2 / exponent(setup) * np.log1p(-slowing)), sound * (1 - slowing)
    # Newton's method for y = log of the compression. The shock's speed is convex in y, so the
    # iterates fall to the root from this upper bound.
    y, slope = min(-mach, 1 + np.log1p(2 * gamma * mach * mach) / gamma), 1.0
    for _ in range(40):
        pressure, volume = np.expm1(gamma * y) / gamma, -np.expm1(-y)
        speed = np.sqrt(pressure * volume)
        slope = ((1 + gamma * pressure) * volume + pressure * (1 - volume)) / (2 * speed)
        y -= (speed + mach) / slope
        if speed + mach < -1e-7 * mach:
            break
    return rho * np.exp(y), sound * np.exp((gamma - 1) * y) / slope
