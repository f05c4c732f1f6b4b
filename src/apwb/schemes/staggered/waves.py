"""Simple waves and shocks, for the conditions at the ends."""

import numpy as np

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.staggered.gas import exponent, sound_at
from apwb.schemes.staggered.records import Setup


@inlined
def sonic_density(setup: Setup, flux: float) -> float:
    """The density at which this flux flows at the speed of sound."""
    mach = np.abs(flux) / setup.rho_unit / np.sqrt(setup.sound_unit)
    return setup.rho_unit * mach ** (2 / (setup.gamma + 1))


@inlined
def _momentum_flux(setup: Setup, rho: float, flux: float) -> float:
    return flux * (flux / max(rho, setup.dry)) + rho * sound_at(setup, rho) ** 2 / setup.gamma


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
def behind_wave(setup: Setup, rho: float, gain: float) -> tuple[float, float]:
    """The density behind a wave that runs out into `rho` and adds `gain` to its inward velocity.

    Also |dμ/du| there, which is the impedance.
    """
    if rho <= setup.dry:
        return rho, 0.0
    gamma, sound = setup.gamma, sound_at(setup, rho)
    mach = gain / sound
    if mach > -1e-6:  # a fan, from which a shock this weak differs by round-off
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
