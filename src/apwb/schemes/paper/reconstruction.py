"""The paper's P-reconstruction: lower the pressure on the side where φ is higher."""

from apwb.schemes.paper.faces import State
from apwb.schemes.paper.gas import SERIES_RANGE, Gas
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import (
    Pack,
    any_above,
    if_positive,
    larger,
    magnitude,
    polynomial,
    smaller,
)
from apwb.schemes.simd.powers import TINY, power


@inlined
def reconstruct(
    left: State, right: State, rise: Pack, gas: Gas | None
) -> tuple[State, State, bool]:
    """The states on both sides of a face, and whether a pressure had to be cut at zero."""
    p_left, p_right = left.p + smaller(rise, 0.0), right.p - larger(rise, 0.0)
    if gas is None:
        cut = any_above(0.0, smaller(p_left, p_right))
        if cut:
            p_left, p_right = larger(p_left, 0.0), larger(p_right, 0.0)
        minus = State(p_left, left.u, p_left, left.sound)
        return minus, State(p_right, right.u, p_right, right.sound), cut

    # Only one side changes, by factors that depend on the fraction z of pressure that it loses.
    z = magnitude(rise) / if_positive(rise, right.p, left.p)
    cut = False
    if any_above(z, SERIES_RANGE):
        cut = any_above(z, 1.0)
        p_left, p_right = larger(p_left, 0.0), larger(p_right, 0.0)
        kept = larger(1.0 - z, TINY)
        slowing = power(kept, 0.5 * (1 - gas.inverse_gamma))
        rho_change = if_positive(1.0 - z, kept / (slowing * slowing), 0.0) - 1.0
        sound_change = if_positive(1.0 - z, slowing, 0.0) - 1.0
    else:
        rho_change = z * polynomial(gas.density_series, z)
        sound_change = z * polynomial(gas.sound_series, z)
    minus = State(
        if_positive(rise, left.rho, left.rho + left.rho * rho_change),
        left.u,
        p_left,
        if_positive(rise, left.sound, left.sound + left.sound * sound_change),
    )
    plus = State(
        if_positive(rise, right.rho + right.rho * rho_change, right.rho),
        right.u,
        p_right,
        if_positive(rise, right.sound + right.sound * sound_change, right.sound),
    )
    return minus, plus, cut
