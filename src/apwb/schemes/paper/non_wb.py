"""`non-wb`: the time scheme of `ap-wb`, with no reconstruction and a central source."""

from typing import Any

from apwb.schemes.paper.faces import (
    Flux,
    Site,
    State,
    Weights,
    hydrostatic_rise,
    parabolic_flux,
    rusanov,
    wave_speed,
)
from apwb.schemes.paper.gas import Gas
from apwb.schemes.paper.march import build_march
from apwb.schemes.paper.paper_scheme import PaperScheme
from apwb.schemes.simd.compiler import inlined, kernel


@inlined
def face(left: State, right: State, site: Site, weights: Weights, gas: Gas | None) -> Flux:
    mass, momentum = rusanov(left, right, wave_speed(left, right, site))
    parabolic = parabolic_flux(left, right, hydrostatic_rise(left, right, site), weights)
    # Each face gives a cell half of its source ρ_i (φ_{i+1} − φ_{i−1})/(2Δx τ).
    push_on_left = weights.pressure * (right.p - left.p - 2.0 * site.half_lift * left.rho)
    push_on_right = weights.pressure * (right.p - left.p - 2.0 * site.half_lift * right.rho)
    return Flux(mass - parabolic, momentum + push_on_left, momentum - push_on_right, False)


_march = build_march(face, asymptotic_preserving=True)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class NonWb(PaperScheme):
    """The paper's foil for well-balancing."""

    march = staticmethod(march)
