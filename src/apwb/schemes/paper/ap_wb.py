"""`ap-wb`: the paper's asymptotic-preserving, well-balanced scheme."""

from typing import Any

from apwb.schemes.paper.faces import (
    Flux,
    State,
    Weights,
    balanced_flux,
    hydrostatic_rise,
    parabolic_flux,
)
from apwb.schemes.paper.gas import Gas
from apwb.schemes.paper.march import build_march
from apwb.schemes.paper.paper_scheme import PaperScheme
from apwb.schemes.paper.reconstruction import reconstruct
from apwb.schemes.simd.compiler import inlined, kernel
from apwb.schemes.simd.packs import Pack


@inlined
def face(left: State, right: State, half_lift: Pack, weights: Weights, gas: Gas | None) -> Flux:
    rise = hydrostatic_rise(left, right, half_lift)
    minus, plus, cut = reconstruct(left, right, rise, gas)
    return balanced_flux(minus, plus, parabolic_flux(left, right, rise, weights), weights, cut)


_march = build_march(face, asymptotic_preserving=True)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class ApWb(PaperScheme):
    """P-reconstruction, Rusanov fluxes, implicit friction and the parabolic mass flux G."""

    march = staticmethod(march)
