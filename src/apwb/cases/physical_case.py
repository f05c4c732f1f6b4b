"""`model: gas` and `model: shallow-water`: the equations in physical units."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, ClassVar

import numpy as np
import pydantic
from pydantic import ValidationInfo, field_validator

from apwb.cases.case import Case, scope_of
from apwb.cases.clock import Dates, shared_start
from apwb.cases.fields import OURS, Field, as_field, evaluate
from apwb.cases.formulas import Values
from apwb.cases.friction import Law, as_friction, sample_friction
from apwb.cases.functions import needed_parameters
from apwb.cases.keys import GAS, MISSING, STANDARD_GRAVITY, WATER, blaming
from apwb.cases.on_mesh.crests import terrain_crests
from apwb.cases.on_mesh.drives import DrivenSide, check_outlets
from apwb.cases.on_mesh.outlets import with_outlet_slopes
from apwb.cases.on_mesh.sampler import Sampler, compact, spread
from apwb.cases.on_mesh.state import InitialState, settled
from apwb.cases.scalars import Number, Positive, as_date, as_number
from apwb.cases.sources import Sources, as_sources, sample_sources
from apwb.cases.values import tables_in
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.physics.interaction import Interaction
from apwb.physics.model import Fluid

_NO_SCALING = dict.fromkeys(
    ("epsilon", "beta"), "remove it, and state any friction with `friction`"
)


class PhysicalCase(Case):
    """What the two share: gravity on a terrain, friction, sources, and ends with given values."""

    built_in_constants: ClassVar[tuple[str, ...]] = ("gravity",)
    #: The keys of each law of friction.
    laws: ClassVar[tuple[tuple[str, ...], ...]]
    #: What to write in place of another vocabulary's key.
    instead: ClassVar[Mapping[str, str]]

    scheme: str = "staggered"
    gravity: Annotated[Number, pydantic.Field(lt=1e100)] = STANDARD_GRAVITY
    friction: Annotated[Law | None, OURS] = None
    source: Annotated[Sources | None, OURS] = None
    #: The date at t = 0.
    epoch: Annotated[datetime, pydantic.BeforeValidator(as_date)] | None = None

    @field_validator("gravity")
    @classmethod
    def _gravity(cls, gravity: float) -> float:
        if gravity < 0:
            raise ValueError(f"is a strength, and always pulls down; write {-gravity:g}")
        return gravity

    @field_validator("density", "depth", "level", check_fields=False)
    @classmethod
    def _initial(cls, given: Any, info: ValidationInfo) -> Field:
        return as_field(given, scope_of(info).in_space(cls.terrain_key, *cls.states_of_rest))

    @field_validator("friction")
    @classmethod
    def _friction(cls, given: Any, info: ValidationInfo) -> Law | None:
        scope = scope_of(info).in_space(cls.terrain_key)
        return as_friction(given, scope, cls.vocabulary, cls.laws)

    @field_validator("source")
    @classmethod
    def _source(cls, given: Any, info: ValidationInfo) -> Sources:
        return as_sources(given, scope_of(info), cls.terrain_key)

    def _finish(self, dates: Dates) -> None:
        self.__dict__["epoch"] = self.epoch or shared_start(tables_in((self.boundary, self.source)))
        super()._finish(dates)

    @classmethod
    def misplaced(cls, key: str) -> str:
        return f"{key}: not a key of `model: {cls.vocabulary}`; {cls.instead.get(key, 'remove it')}"

    @classmethod
    def _names_for_velocity(cls) -> tuple[str, ...]:
        return cls.terrain_key, *cls.states_of_rest, cls.density_key

    def _potential(self, terrain: Array) -> Array:
        return spread(-self.gravity * compact(terrain), terrain.shape)

    def _rises(self, sampler: Sampler, phi: Array) -> tuple[Array, ...]:
        slopes = {
            side: as_number(given["slope"])
            for side, given in zip(sampler.ends, self.boundary, strict=True)
            if not isinstance(given, str) and "slope" in given
        }
        return with_outlet_slopes(sampler, super()._rises(sampler, phi), self.gravity, slopes)

    def _cure_for_overflow(self, name: str, phi: Array) -> str:
        return "; measure heights from the lowest point"

    def _own_parts(self, sampler: Sampler, state: InitialState) -> dict[str, Any]:
        driven = {
            side: given
            for side, given in zip(sampler.ends, self.boundary, strict=True)
            if not isinstance(given, str) and "slope" not in given
        }
        fed = self.source is not None or driven
        only_looks = self.t_end == 0  # at the terrain
        if not (fed or only_looks or sampler.span[0] or compact(state.rho).any()):
            raise CaseError(f"{self._why_empty()}, and no end or source brings any")
        ends = dict(sampler.ends)
        for side, given in driven.items():
            ends[side] = DrivenSide(sampler, side, state, self.model).end(given, self.end_states)
        check_outlets(sampler)
        key = self.terrain_key
        crests = terrain_crests(sampler, key, getattr(self, key), state.terrain)
        return {
            "ends": ends,
            "friction": sample_friction(sampler, self.friction, self.gravity),
            "sources": () if self.source is None else sample_sources(sampler, self.source, key),
            "crests": tuple(self.gravity * c for c in crests) if crests and self.gravity else None,
        }

    def _why_empty(self) -> str:
        return f"{self.density_key}: zero everywhere"


class GasCase(PhysicalCase):
    vocabulary: ClassVar[str] = GAS
    terrain_key: ClassVar[str] = "height"
    density_key: ClassVar[str] = "density"
    end_states: ClassVar[tuple[str, ...]] = ("density", "pressure")
    laws: ClassVar[tuple[tuple[str, ...], ...]] = (("darcy", "diameter"), ("linear",))
    instead: ClassVar[Mapping[str, str]] = _NO_SCALING | {
        "potential": "write `height`; mass gathers where that is low",
        "bed": "write `height`",
        "depth": "write `density`",
        "level": "write `density`",
    }

    gamma: Annotated[Number, pydantic.Field(ge=1)]
    kappa: Positive
    height: Field = 0.0
    density: Field
    interaction: Field | None = None

    @field_validator("interaction")
    @classmethod
    def _kernel(cls, given: Any, info: ValidationInfo) -> Field:
        scope = scope_of(info)
        if not (callable(given) or np.isscalar(given)):
            example = "x, as in abs(x)/2" if scope.grid.ndim == 1 else "r, as in log(r)/(2*pi)"
            raise ValueError(f"must be a formula or a function of the distance {example}")
        return as_field(given, scope.of(*scope.grid.names, "r"))

    def _equations(self) -> Fluid:
        return Fluid(self.kappa, self.gamma)

    def _own_parts(self, sampler: Sampler, state: InitialState) -> dict[str, Any]:
        parts = super()._own_parts(sampler, state)
        given, grid = self.interaction, sampler.grid
        if given is None:
            return parts
        of_distance = callable(given) and len(needed_parameters(given)) < grid.ndim

        def kernel(*apart: Array) -> Array:
            r = np.sqrt(sum(each**2 for each in apart))
            named: Values = {
                **sampler.constants,
                **dict(zip(grid.names, apart, strict=True)),
                "r": r,
            }
            return evaluate(given, [r] if of_distance else apart, named.__getitem__)

        with blaming("interaction"):
            return parts | {"interaction": Interaction(kernel, grid, sampler.periodic)}


class WaterCase(PhysicalCase):
    vocabulary: ClassVar[str] = WATER
    terrain_key: ClassVar[str] = "bed"
    density_key: ClassVar[str] = "depth"
    end_states: ClassVar[tuple[str, ...]] = ("level", "depth")
    laws: ClassVar[tuple[tuple[str, ...], ...]] = (("manning",), ("darcy",), ("linear",))
    instead: ClassVar[Mapping[str, str]] = _NO_SCALING | {
        "gamma": "remove it; it is 2",
        "kappa": "remove it; it is gravity/2",
        "potential": "write `bed`; water gathers where that is low",
        "height": "write `bed` for the ground, or `depth` for the water",
        "density": "write `depth`",
        "interaction": "it needs `model: gas`",
    }

    bed: Field = 0.0
    depth: Field | None = None
    level: Field | None = None

    def _finish(self, dates: Dates) -> None:
        if self.gravity == 0:
            raise CaseError("gravity: must be greater than 0, or water has no pressure")
        if self.depth is None and self.level is None:
            raise CaseError(f"depth: {MISSING}; give the water at the start as `depth` or `level`")
        if self.depth is not None and self.level is not None:
            raise CaseError("level: give the water at the start as `depth` or as `level`, not both")
        super()._finish(dates)

    @classmethod
    def _names_for_velocity(cls) -> tuple[str, ...]:
        return *super()._names_for_velocity(), "level"

    def _equations(self) -> Fluid:
        return Fluid(self.gravity / 2, 2.0)

    def _density(self, sampler: Sampler) -> Array:
        bed = np.asarray(sampler.variable("bed"))
        if self.level is None:
            sampler.known["level"] = lambda: bed + sampler.variable("depth")
            return super()._density(sampler)
        level = sampler.known["level"] = sampler.sample("level", self.level)
        depth = np.maximum(compact(level) - compact(bed), 0.0)
        depth = settled(sampler, spread(depth, bed.shape))
        sampler.require(np.isfinite(compact(depth)), "level: not finite")
        return depth

    def _why_empty(self) -> str:
        return super()._why_empty() if self.level is None else "level: below the bed everywhere"
