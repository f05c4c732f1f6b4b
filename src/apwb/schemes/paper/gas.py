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
# Seven terms in z² give ΔP/Δψ to the last place, between densities in the ratio (1 + z) : (1 − z).
MEAN_TERMS = 7
MEAN_RANGE = 0.08


class Gas(NamedTuple):
    """γ > 1, with series in z for the relative change in:

    ρ and √P′, when the pressure falls by the fraction z;
    √P′, when the old density is 1 − z times the new one.

    `mean_series` is that of the function of this name.
    """

    gamma: float
    inverse_gamma: float
    root_gamma: float
    density_series: tuple[float, ...]
    sound_series: tuple[float, ...]
    update_series: tuple[float, ...]
    update_range: float
    mean_series: tuple[float, ...]
    mean_range: float


def mean_series(gamma: float) -> tuple[float, ...]:
    """ΔP/Δψ between the densities 1 − z and 1 + z, as a series in z²."""

    def mean_of_power(exponent: float) -> list[float]:
        even = (1.0, *binomial_series(exponent, 2 * MEAN_TERMS - 2)[1::2])
        return [term / (2 * n + 1) for n, term in enumerate(even)]

    # It is the mean of ρ^(γ−1) over that interval, divided by the mean of ρ^(γ−2).
    top, bottom = mean_of_power(gamma - 1), mean_of_power(gamma - 2)
    series: list[float] = []
    for n, term in enumerate(top):
        series.append(term - sum(known * bottom[n - m] for m, known in enumerate(series)))
    return tuple(series)


@lru_cache
def make_gas(gamma: float) -> Gas | None:
    if gamma == 1:
        return None
    exponents = 1 / gamma, (gamma - 1) / (2 * gamma)
    density, sound = (binomial_series(exponent, SERIES_TERMS) for exponent in exponents)
    update = binomial_series((1 - gamma) / 2, UPDATE_TERMS)
    steepness = max(1.0, (gamma - 1) / 2)
    updating = update, UPDATE_RANGE / steepness
    averaging = mean_series(gamma), MEAN_RANGE / steepness
    return Gas(gamma, 1 / gamma, math.sqrt(gamma), density, sound, *updating, *averaging)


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
