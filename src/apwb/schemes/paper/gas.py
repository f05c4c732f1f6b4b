"""The pressure law inside kernels. `None` stands for γ = 1, which is compiled apart."""

import math
from functools import lru_cache
from typing import NamedTuple

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import Pack, any_above, magnitude, polynomial
from apwb.schemes.simd.powers import binomial_series, power

# Seven terms give (1 − z)^a, 0 < a < 1, to a tenth of the last place while z < SERIES_RANGE.
SERIES_TERMS = 7
SERIES_RANGE = 0.011
# A step changes ρ by a fraction of order Δx², for which three terms do.
UPDATE_TERMS = 3
UPDATE_RANGE = 1e-4


class Gas(NamedTuple):
    """γ > 1, with series in z for the relative change in:

    ρ and √P′, when the pressure falls by the fraction z;
    √P′, when the old density is 1 − z times the new one.
    """

    gamma: float
    inverse_gamma: float
    root_gamma: float
    density_series: tuple[float, ...]
    sound_series: tuple[float, ...]
    update_series: tuple[float, ...]
    update_range: float


@lru_cache
def make_gas(gamma: float) -> Gas | None:
    if gamma == 1:
        return None
    exponents = 1 / gamma, (gamma - 1) / (2 * gamma)
    density, sound = (binomial_series(exponent, SERIES_TERMS) for exponent in exponents)
    update = binomial_series((1 - gamma) / 2, UPDATE_TERMS)
    update_range = UPDATE_RANGE / max(1.0, (gamma - 1) / 2)
    return Gas(gamma, 1 / gamma, math.sqrt(gamma), density, sound, update, update_range)


@inlined
def sound_speed(rho: Pack, gas: Gas) -> Pack:
    """√P′. It is the one power taken of a cell, since P = ρ P′/γ."""
    return gas.root_gamma * power(rho, 0.5 * (gas.gamma - 1))


@inlined
def updated_sound_speed(sound: Pack, rho: Pack, z: Pack, gas: Gas) -> Pack:
    """√P′ at the new density `rho`, given `sound` at the old one, (1 − z) rho."""
    if any_above(magnitude(z), gas.update_range):
        return sound_speed(rho, gas)
    return sound + sound * z * polynomial(gas.update_series, z)
