"""Logarithms and powers without branches or library calls, so that they vectorise.

They take floats or packs that are positive and normal. A power is good to about 2 + |y log₂ x|
units in the last place.
"""

import math

from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import (
    Pack,
    exponent_to_low_bits,
    larger,
    low_bits_to_exponent,
    polynomial,
    smaller,
)

LN2 = math.log(2)
TINY = 1e-300

# A double near 2⁵² has no fraction bits: adding it rounds to an integer, held in the low bits.
_BIASED = 2.0**52 + 1023
_ATANH = tuple(2 / LN2 / (2 * n + 1) for n in range(10))
_EXP2 = tuple(LN2**n / math.factorial(n) for n in range(1, 14))


@inlined
def log2(x: Pack) -> Pack:
    # x = 2^e m with m within a factor √2 of 1, and log m = 2 atanh((m − 1)/(m + 1)).
    biased = exponent_to_low_bits(x * math.sqrt(2))
    scale = low_bits_to_exponent(biased)
    z = (x - scale) / (x + scale)
    return (biased - _BIASED) + z * polynomial(_ATANH, z * z)


@inlined
def exp2(y: Pack) -> tuple[Pack, Pack]:
    """2^y, which saturates near 1e±307, and 2^y − 1 without cancellation."""
    y = smaller(larger(y, -1021.0), 1021.0)
    biased = y + _BIASED
    fraction = y - (biased - _BIASED)
    scale, excess = low_bits_to_exponent(biased), fraction * polynomial(_EXP2, fraction)
    return scale + scale * excess, (scale - 1.0) + scale * excess


@inlined
def power(x: Pack, y: float) -> Pack:
    return exp2(y * log2(x))[0]


def binomial_series(exponent: float, terms: int) -> tuple[float, ...]:
    """The coefficients of ((1 − z)^exponent − 1)/z."""
    coefficients = [-exponent]
    for n in range(1, terms):
        coefficients.append(coefficients[-1] * (n - exponent) / (n + 1))
    return tuple(coefficients)
