"""`ap-wb-e`: `ap-wb` with the E-reconstruction, which lowers the enthalpy ψ in place of P."""

from typing import Any

from apwb.errors import CaseError
from apwb.physics.problem import Problem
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
from apwb.schemes.simd.compiler import inlined, kernel
from apwb.schemes.simd.packs import Pack, any_above, if_positive, larger
from apwb.schemes.simd.powers import TINY, power


@inlined
def _lowered(cell: State, fall: Pack, gas: Gas) -> tuple[State, bool]:
    """The state whose ψ = P′/(γ − 1) is less by `fall`, and whether it was cut at zero."""
    kept = 1.0 - (gas.gamma - 1) * larger(fall, 0.0) / (cell.sound * cell.sound)
    rho = cell.rho * if_positive(kept, power(larger(kept, TINY), 1 / (gas.gamma - 1)), 0.0)
    sound = cell.sound * if_positive(kept, power(larger(kept, TINY), 0.5), 0.0)
    pressure = rho * (sound * sound * gas.inverse_gamma)
    return State(rho, cell.u, pressure, sound), any_above(0.0, kept)


@inlined
def face(left: State, right: State, site: Site, weights: Weights, gas: Gas) -> Flux:
    minus, left_cut = _lowered(left, -2.0 * site.half_lift, gas)
    plus, right_cut = _lowered(right, 2.0 * site.half_lift, gas)
    parabolic = parabolic_flux(left, right, hydrostatic_rise(left, right, site), weights)
    return balanced_flux(minus, plus, site, parabolic, weights, left_cut | right_cut)


_march = build_march(face, asymptotic_preserving=True)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class ApWbE(PaperScheme):
    """For γ > 1 only. Its mass flux G is that of `ap-wb`, as the paper defines no other."""

    march = staticmethod(march)

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        if problem.model.gamma == 1:
            raise CaseError("scheme: ap-wb-e needs gamma above 1; use ap-wb for gamma = 1")
        super().__init__(problem, t)
