"""`model: paper`: the paper's scaled equations, stated by ε, β and γ."""

from typing import Annotated, Any, ClassVar

import numpy as np
import pydantic
from pydantic import BeforeValidator, ValidationInfo, field_validator

from apwb.cases.case import VOCABULARIES, Case, scope_of
from apwb.cases.fields import Field, as_field
from apwb.cases.keys import PAPER, PHYSICAL_MODELS
from apwb.cases.on_mesh.sampler import Sampler
from apwb.cases.on_mesh.state import InitialState
from apwb.cases.scalars import Number, Positive
from apwb.errors import CaseError
from apwb.physics.conventions import WaveSpeed, step_rule_name, wave_speed_name
from apwb.physics.grid import Array
from apwb.physics.model import Model


class PaperCase(Case):
    vocabulary: ClassVar[str] = PAPER
    terrain_key: ClassVar[str] = "potential"
    density_key: ClassVar[str] = "density"
    states_of_rest: ClassVar[tuple[str, ...]] = ("equilibrium", "discrete_equilibrium")

    epsilon: Positive
    beta: Annotated[Number, pydantic.Field(ge=0, le=1)]
    gamma: Annotated[Number, pydantic.Field(ge=1)]
    potential: Field
    density: Field
    wave_speed: Annotated[str, BeforeValidator(wave_speed_name)] = "sound"
    step_rule: Annotated[str, BeforeValidator(step_rule_name)] = "safe"

    @field_validator("epsilon")
    @classmethod
    def _epsilon(cls, epsilon: float) -> float:
        if epsilon < 1e-100:
            raise ValueError("must be at least 1e-100, or ε² leaves no room in double precision")
        if epsilon > 1:
            raise ValueError(
                f"must be less than or equal to 1, not {epsilon:g}; "
                f"for weak friction or none, write {PHYSICAL_MODELS}"
            )
        return epsilon

    @field_validator("density")
    @classmethod
    def _initial_density(cls, given: Any, info: ValidationInfo) -> Field:
        return as_field(given, scope_of(info).in_space(*cls.states_of_rest))

    @classmethod
    def misplaced(cls, key: str) -> str:
        names = sorted((n for n, kind in VOCABULARIES.items() if key in kind.model_fields))[::-1]
        models = " or ".join(f"`model: {name}`" for name in names)
        why = ", where epsilon sets the friction and none can be switched off" * (key == "friction")
        return f"{key}: not a key of the paper's model{why}; for physical units, write {models}"

    @classmethod
    def _names_for_velocity(cls) -> tuple[str, ...]:
        return cls.states_of_rest

    def _equations(self) -> Model:
        return Model(self.epsilon, self.beta, self.gamma)

    def _potential(self, terrain: Array) -> Array:
        return terrain

    def _cure_for_overflow(self, name: str, phi: Array) -> str:
        return (
            f", as potential/ε^(1−β) reaches {phi.max() / self.model.k:.3g}; "
            "subtract the potential's maximum from it, or raise epsilon or beta"
            + (", or use more cells" if name == "discrete_equilibrium" else "")
        )

    def _own_parts(self, sampler: Sampler, state: InitialState) -> dict[str, Any]:
        if not (np.count_nonzero(state.rho) or sampler.span[0]):
            raise CaseError("density: zero everywhere")
        return {"wave_speed": WaveSpeed.named(self.wave_speed), "step_rule": self.step_rule}
