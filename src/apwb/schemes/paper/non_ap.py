"""`non-ap`: the space scheme of `ap-wb`, fully explicit in time."""

from typing import Any

from apwb.physics.problem import Problem
from apwb.schemes.paper.faces import (
    Flux,
    Site,
    State,
    Weights,
    balanced_flux,
    hydrostatic_rise,
)
from apwb.schemes.paper.gas import Gas
from apwb.schemes.paper.march import build_march
from apwb.schemes.paper.paper_scheme import PaperScheme
from apwb.schemes.paper.reconstruction import reconstruct
from apwb.schemes.simd.compiler import inlined, kernel


@inlined
def face(left: State, right: State, site: Site, weights: Weights, gas: Gas | None) -> Flux:
    minus, plus, cut = reconstruct(left, right, hydrostatic_rise(left, right, site), gas)
    return balanced_flux(minus, plus, site, 0.0, weights, cut)


_march = build_march(face, asymptotic_preserving=False)


@kernel
def march(arguments: Any) -> Any:
    return _march(*arguments)


class NonAp(PaperScheme):
    """The paper's foil for asymptotic preservation. It is unstable once Δt is well above τ."""

    march = staticmethod(march)
    explicit_friction = True

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        stiffness = self.time_step() / problem.model.tau
        if stiffness > 2:
            self.doubts["stiff"] = (
                f"non-ap is unstable, as its step is {stiffness:.3g} times the friction time "
                "ε^(1+β); use ap-wb, more cells or a smaller dt"
            )

    def likely_cause(self) -> str:
        return self.doubts.get("stiff") or super().likely_cause()
