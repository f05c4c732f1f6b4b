"""The pressure law, relative to the density `rho_unit` so that no scale overflows."""

import math

from apwb.schemes.simd.compiler import inlined, routine
from apwb.schemes.simd.packs import Pack, larger
from apwb.schemes.simd.powers import exp2, log2
from apwb.schemes.staggered.layout import Setup


@inlined
def exponent(setup: Setup) -> float:
    """γ − 1, but never 0, so that one formula serves γ = 1 too."""
    return max(setup.gamma - 1, 1e-30)


@inlined
def thermodynamics(rho: Pack, setup: Setup) -> tuple[Pack, Pack]:
    """ψ, measured from its value at `rho_unit`, and P′."""
    if setup.gamma == 2:  # shallow water needs no power
        slope = larger(rho, setup.dry) * (setup.slope_unit / setup.rho_unit)
        return slope - setup.slope_unit, slope
    ratio, excess = exp2(exponent(setup) * log2(larger(rho, setup.dry) * (1 / setup.rho_unit)))
    return excess * (setup.slope_unit / exponent(setup)), ratio * setup.slope_unit


@routine
def state_at(rho: float, setup: Setup) -> tuple[float, float]:
    """`thermodynamics` of one density."""
    return thermodynamics(rho, setup)


@inlined
def sound_at(rho: float, setup: Setup) -> float:
    return math.sqrt(setup.k / setup.tau * state_at(rho, setup)[1])


@routine
def sonic_density(flux: float, setup: Setup) -> float:
    """The density at which this flux flows at the speed of sound."""
    sound = math.sqrt(setup.k / setup.tau * setup.slope_unit)
    return setup.rho_unit * (abs(flux) / setup.rho_unit / sound) ** (2 / (setup.gamma + 1))


@routine
def momentum_flux(rho: float, flux: float, setup: Setup) -> float:
    """q²/ρ + kP/τ, which is the same on both sides of a standing shock."""
    return flux * (flux / max(rho, setup.dry)) + rho * sound_at(rho, setup) ** 2 / setup.gamma


@routine
def behind_wave(rho: float, gain: float, setup: Setup) -> tuple[float, float]:
    """The density behind a wave that runs left into `rho` and adds `gain` to its velocity.

    Also |dμ/du| there.
    """
    if rho <= setup.dry:
        return rho, 0.0
    gamma, sound = setup.gamma, sound_at(rho, setup)
    mach = gain / sound
    if mach > -1e-6:  # a fan, from which a shock this weak differs by round-off
        slowing = min(0.5 * exponent(setup) * mach, 1.0)
        thinned = math.exp(2 / exponent(setup) * math.log1p(-slowing))
        return rho * thinned, setup.tau * sound * (1 - slowing)
    # Newton's method for y = log of the compression. The shock's speed is convex in y, so the
    # iterates fall to the root from this upper bound.
    y, slope = min(-mach, 1 + math.log1p(2 * gamma * mach * mach) / gamma), 1.0
    for _ in range(40):
        pressure, volume = math.expm1(gamma * y) / gamma, -math.expm1(-y)
        speed = math.sqrt(pressure * volume)
        slope = ((1 + gamma * pressure) * volume + pressure * (1 - volume)) / (2 * speed)
        y -= (speed + mach) / slope
        if speed + mach < -1e-7 * mach:
            break
    return rho * math.exp(y), setup.tau * sound * math.exp((gamma - 1) * y) / slope
