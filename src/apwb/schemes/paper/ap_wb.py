"""`ap-wb`: the paper's asymptotic-preserving, well-balanced scheme."""

from typing import Any

from apwb.schemes.paper.faces import (
    Flux,
    Site,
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


@inlined
def face(left: State, right: State, site: Site, weights: Weights, gas: Gas | None) -> Flux:
    rise = hydrostatic_rise(left, right, site)
    minus, plus, cut = reconstruct(left, right, rise, gas)
    parabolic = parabolic_flux(left, right, rise, weights)
    return balanced_flux(minus, plus, site, parabolic, weights, cut)


_march = build_march(face, asymptotic_preserving=True)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class ApWb(PaperScheme):
    """P-reconstruction, Rusanov fluxes, implicit friction and the parabolic mass flux G."""

    march = staticmethod(march)
