"""A problem as the user states it: the keys that all models share, checked."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import pydantic
from pydantic import ValidationInfo, field_validator
from pydantic._internal._model_construction import ModelMetaclass

from apwb.cases.clock import Dates, on_the_clock, take_dates
from apwb.cases.ends import Boundary, as_boundary, kind_of
from apwb.cases.fields import OURS, Field, as_field, refuse_a_bare_file
from apwb.cases.keys import KEYS, MISSING, PAPER, blaming, canonical_key, check_key, entries
from apwb.cases.mesh import Cells, Domain, Place, as_gauges, as_grid, is_plane, mesh_keys
from apwb.cases.on_mesh.crests import check_thin_solids
from apwb.cases.on_mesh.sampler import Sampler
from apwb.cases.on_mesh.state import InitialState, momentum, sample_density, settled
from apwb.cases.on_mesh.terrain import face_rises, sample_terrain
from apwb.cases.rasters import Window, is_a_raster, opened
from apwb.cases.scalars import Number, Positive, as_items, as_number
from apwb.cases.scope import Scope, as_constants, constant_values
from apwb.cases.values import comparable, plain
from apwb.errors import CaseError, unknown
from apwb.physics.ends import End, sides
from apwb.physics.grid import Array, Grid, Mask
from apwb.physics.model import Equations, Model
from apwb.physics.problem import Problem
from apwb.schemes import canonical_name, is_known, scheme_name, scheme_names
from apwb.size_limits import MAX_SNAPSHOTS

#: The class of each vocabulary, by the name that the key `model` gives it.
VOCABULARIES: dict[str, type["Case"]] = {}
# A run asks for its mesh many times, which a small run would notice.
_grid_of = lru_cache(maxsize=2)(as_grid)


class _OtherVocabulary(Exception):
    """The keys are those of another class, which is the argument."""


class _ByVocabulary(ModelMetaclass):
    """Makes `Case(model=...)` an instance of that model's class. Pydantic's ways lead here too."""

    def __call__(cls: Any, /, *args: Any, **keys: Any) -> Any:
        named = VOCABULARIES.get(str(keys.get("model", getattr(cls, "vocabulary", PAPER))))
        try:
            return type.__call__(_with_own_class(named, cls) if named else cls, *args, **keys)
        except _OtherVocabulary as other:  # spelled otherwise, or set by a subclass's `__init__`
            return type.__call__(_with_own_class(other.args[0], cls), *args, **keys)


class Case(pydantic.BaseModel, metaclass=_ByVocabulary):
    """One problem and how to solve it. docs/cases.md describes every key.

    `model` picks the vocabulary: "paper", "gas" or "shallow-water". It is kept as `vocabulary`,
    because `case.model` gives the equations. A field, like `density`, takes a number, a formula,
    a function, an array with a value for each cell, or `{"file": path}`. Bad input raises
    CaseError.

    >>> case = Case(epsilon=1e-3, beta=1, gamma=1.4, potential="x", domain=(0, 1), cells=100,
    ...             density="equilibrium", boundary="wall", t_end=0.25)
    >>> case.replace(cells=200).grid.dx
    0.005
    """

    model_config = pydantic.ConfigDict(frozen=True, defer_build=True)

    vocabulary: ClassVar[str]
    #: The keys of the field that gravity acts by, and of ρ at the start.
    terrain_key: ClassVar[str]
    density_key: ClassVar[str]
    #: The keys by which an end may state ρ.
    end_states: ClassVar[tuple[str, ...]] = ()
    #: What a formula may name besides the place, the constants and the terrain.
    built_in_constants: ClassVar[tuple[str, ...]] = ()
    states_of_rest: ClassVar[tuple[str, ...]] = ("equilibrium",)

    domain: Annotated[Domain, OURS]
    cells: Annotated[Cells, OURS]
    constants: Annotated[dict[str, float | str] | None, OURS] = None
    velocity: Annotated[Field | tuple[Field, Field], OURS] = pydantic.Field(
        0.0, validate_default=True
    )
    solid: Field | None = None
    boundary: Annotated[Boundary, OURS]
    t_end: Annotated[Number, pydantic.Field(ge=0)]
    times: tuple[Annotated[Number, pydantic.Field(ge=0)], ...] = ()
    scheme: str = "ap-wb"
    cfl: Annotated[Positive, pydantic.Field(le=1)] = 0.45
    dt: Positive | None = None
    gauges: Annotated[dict[str, Place] | None, OURS] = None
    wet: Positive | None = None
    resolve: str | None = None

    def __init__(self, /, **keys: Any) -> None:
        keys = _spelled(keys)
        kind = _vocabulary(keys.pop("model", getattr(self, "vocabulary", PAPER)))
        if not isinstance(self, kind):
            raise _OtherVocabulary(kind)
        if foreign := [key for key in keys if key not in kind.model_fields]:
            raise CaseError("\n".join(map(kind.misplaced, foreign)))
        scope, dates = self._scope(keys), take_dates(keys)
        try:
            type(self).__pydantic_validator__.validate_python(
                keys, self_instance=self, context=scope
            )
        except pydantic.ValidationError as invalid:
            raise CaseError("\n".join(map(_explain, invalid.errors()[:10]))) from None
        self._finish(dates)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        if "vocabulary" in vars(cls):
            VOCABULARIES[cls.vocabulary] = cls

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed, checked afresh. None removes a key."""
        changed = {canonical_key(key): value for key, value in changes.items()}
        return type(self)(**dict(self) | changed)

    __replace__ = replace  # for copy.replace

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As in pydantic, but what `update` changes is checked."""
        copy = super().model_copy(deep=deep)
        return copy.replace(**update) if update else copy

    def solved_by(self, scheme: str) -> Self:
        """A copy that names a scheme which need not be known here, as a result file may."""
        return super().model_copy(update={"scheme": scheme})

    @property
    def model(self) -> Model | Any:
        """The equations, as a Model in the paper's vocabulary and a Fluid in the others."""
        return self._equations()

    @property
    def grid(self) -> Grid:
        """The mesh, with the cell centres `x` and their spacing `dx`, and likewise for y."""
        return _grid_of(self.domain, self.cells)

    @property
    def ndim(self) -> int:
        """The number of dimensions, 1 or 2."""
        return len(self.boundary) // 2

    @property
    def boundary_names(self) -> tuple[str, ...]:
        """`boundary`, with "driven", "wave" or "outflow" for an end at which values are given."""
        return tuple(map(kind_of, self.boundary))

    @property
    def crs(self) -> str | None:
        """The coordinate system of the terrain, as WKT, if that is a raster which has one."""
        terrain = getattr(self, self.terrain_key)
        return terrain.crs if isinstance(terrain, Window) and "shift" not in terrain.keys else None

    @property
    def output_times(self) -> tuple[float, ...]:
        """`times` and `t_end`, ascending and each once."""
        # np.arange and sums of steps may overshoot t_end by a last place.
        earlier = {t for t in self.times if not self.t_end < t <= self.t_end * (1 + 1e-14)}
        return tuple(sorted({*earlier, self.t_end}))

    # From the keys to a Problem

    def problem(self, t_start: float = 0.0) -> Problem:
        """The case on its mesh, for a run from `t_start`. Data that cannot be run are refused."""
        sampler = self.sampler(t_start)
        state = self.initial_state(sampler)
        rises = self._rises(sampler, state.phi)
        if self.solid is not None:
            check_thin_solids(sampler, self.solid)
        own_parts = self._own_parts(sampler, state)
        return Problem(
            self.model,
            sampler.grid,
            own_parts.pop("ends", sampler.ends),
            state.phi,
            rises,
            state.rho,
            state.q,
            self.cfl,
            self.dt,
            solid=state.solid,
            warnings=tuple(dict.fromkeys(sampler.warnings)),
            resolves_waves=self.resolve != "flow",
            **own_parts,
        )

    def solid_cells(self) -> Mask | None:
        """The cells that are walls, by `solid` or because the terrain has no data there."""
        sampler = self.sampler()
        self.sample_terrain(sampler)
        return sampler.solid

    def sampler(self, t_start: float = 0.0, grid: Grid | None = None) -> Sampler:
        ends = dict(zip(sides(self.ndim), map(End, self.boundary_names), strict=True))
        return Sampler(
            grid or self.grid, ends, self._constants(), (t_start, self.t_end), self.epoch
        )

    def sample_terrain(self, sampler: Sampler) -> Array:
        key = self.terrain_key
        return sample_terrain(sampler, key, getattr(self, key), self.solid)

    def initial_state(self, sampler: Sampler) -> InitialState:
        z = self.sample_terrain(sampler)
        sampler.known |= {
            name: partial(self.state_of_rest, name, z) for name in self.states_of_rest
        }
        rho = sampler.known[self.density_key] = settled(sampler, self._density(sampler))
        velocity = self.velocity if isinstance(self.velocity, tuple) else (self.velocity,)
        q = momentum(sampler, self.density_key, rho, velocity, self.model)
        return InitialState(z, self._potential(z), rho, q, sampler.solid)

    def state_of_rest(self, name: str, terrain: Array) -> Array:
        """The `equilibrium` or the `discrete_equilibrium` over a terrain."""
        if name == "discrete_equilibrium" and terrain.ndim > 1:
            raise CaseError(f"{name} exists only in one dimension; write equilibrium")
        phi = self._potential(terrain)
        with np.errstate(all="ignore"):
            rho = getattr(self.model, name)(phi)
        if not np.isfinite(rho).all():
            raise CaseError(f"{name} overflows{self._cure_for_overflow(name, phi)}")
        return rho

    # What each vocabulary says for itself

    @classmethod
    def misplaced(cls, key: str) -> str:
        """The complaint about a key of another vocabulary."""
        raise NotImplementedError

    @classmethod
    def _names_for_velocity(cls) -> tuple[str, ...]:
        raise NotImplementedError

    def _equations(self) -> Equations:
        raise NotImplementedError

    def _potential(self, terrain: Array) -> Array:
        raise NotImplementedError

    def _cure_for_overflow(self, name: str, phi: Array) -> str:
        raise NotImplementedError

    def _own_parts(self, sampler: Sampler, state: InitialState) -> dict[str, Any]:
        """The fields of the Problem that only this vocabulary sets."""
        raise NotImplementedError

    def _rises(self, sampler: Sampler, phi: Array) -> tuple[Array, ...]:
        return face_rises(sampler, self.terrain_key, getattr(self, self.terrain_key), phi)

    def _density(self, sampler: Sampler) -> Array:
        return sample_density(sampler, self.density_key, getattr(self, self.density_key))

    def _constants(self) -> dict[str, float]:
        built_in = {name: getattr(self, name) for name in self.built_in_constants}
        return constant_values(self.constants, built_in)

    # A case as a value

    def __iter__(self) -> Iterator[tuple[str, Any]]:  # type: ignore[override]
        """The keys of this case's vocabulary, as `Case` takes them."""
        return iter({"model": self.vocabulary, **self.__dict__}.items())

    def __getattr__(self, name: str) -> Any:
        """A key of another vocabulary is None."""
        if name in KEYS and name != "model":
            return None
        return super().__getattr__(name)  # type: ignore[misc]

    def __repr_name__(self) -> str:
        return "Case"

    def __repr_args__(self) -> list[tuple[str, Any]]:
        return [(key, value) for key, value in self if value is not None]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and comparable(dict(self)) == comparable(dict(other))

    def __hash__(self) -> int:
        # Tables are slow to hash, and a function may not allow it.
        return hash(tuple(value for _, value in self if isinstance(value, float | int | str)))

    @pydantic.model_serializer
    def _dump(self, info: pydantic.SerializationInfo) -> dict[str, Any]:
        left_out = {*(info.exclude or ())} | (KEYS - {*info.include} if info.include else set())
        if info.exclude_unset:
            left_out |= KEYS - self.model_fields_set - {"model"}
        if info.exclude_defaults:
            fields = type(self).model_fields
            left_out |= {k for k in fields if comparable(getattr(self, k)) == fields[k].default}
        return {
            key: plain(value, as_lists=info.mode_is_json())
            for key, value in self
            if key not in left_out and not (info.exclude_none and value is None)
        }

    # Checking the keys

    @classmethod
    def _scope(cls, keys: dict[str, Any]) -> Scope:
        """Settle the keys that the others depend on: the mesh and the constants."""
        terrain, raster = keys.get(cls.terrain_key), None
        if "domain" not in keys or ("cells" not in keys and is_plane(keys["domain"])):
            with blaming(cls.terrain_key):
                refuse_a_bare_file(terrain)
                if is_a_raster(terrain):
                    keys[cls.terrain_key] = terrain = opened(terrain)
                    raster = terrain.lattice
        try:
            grid = as_grid(keys.get("domain"), keys.get("cells"), raster)
        except CaseError as error:
            required = (key for key, field in cls.model_fields.items() if field.is_required())
            absent = [key for key in required if key not in (*keys, "domain", "cells")]
            raise CaseError("\n".join([str(error), *(f"{k}: {MISSING}" for k in absent)])) from None
        keys |= mesh_keys(grid)
        if "constants" in keys:
            with blaming("constants"):
                keys["constants"] = as_constants(keys["constants"])
        return Scope(grid, (*cls.built_in_constants, *(keys.get("constants") or ())))

    @field_validator("potential", "height", "bed", check_fields=False)
    @classmethod
    def _terrain(cls, given: Any, info: ValidationInfo) -> Field:
        return as_field(given, scope_of(info).in_space())

    @field_validator("velocity")
    @classmethod
    def _velocity(cls, given: Any, info: ValidationInfo) -> Any:
        scope = scope_of(info).in_space(*cls._names_for_velocity())
        parts = as_items(given)
        if isinstance(given, tuple) and all(isinstance(p, float) and p == 0 for p in given):
            given, parts = 0.0, None  # so that `replace` can change the number of axes
        if scope.grid.ndim == 1:
            return as_field(given, scope)
        with suppress(ValueError):
            if np.isscalar(given) and as_number(given) == 0:
                return 0.0, 0.0
        if parts is None or len(parts) != 2:
            raise ValueError("must be two fields, along x and along y, as in [1, 0]")
        return tuple(as_field(part, scope) for part in parts)

    @field_validator("solid")
    @classmethod
    def _solid(cls, given: Any, info: ValidationInfo) -> Field:
        if scope_of(info).grid.ndim == 1:
            raise ValueError("needs a `domain` of two dimensions; in one, end the domain at a wall")
        return as_field(given, scope_of(info).in_space(cls.terrain_key))

    @field_validator("boundary")
    @classmethod
    def _boundary(cls, given: Any, info: ValidationInfo) -> Boundary:
        return as_boundary(given, scope_of(info), cls.vocabulary, cls.end_states)

    @field_validator("gauges")
    @classmethod
    def _gauges(cls, given: Any, info: ValidationInfo) -> dict[str, Place] | None:
        return as_gauges(given, scope_of(info).grid)

    @field_validator("scheme", mode="plain")
    @classmethod
    def _scheme(cls, given: Any) -> str:
        with blaming("scheme"):
            name = scheme_name(given)
        if ":" in name or name.strip().endswith(".py"):
            raise ValueError(
                "a case cannot name code to run; give file.py:Class to `--scheme` on the command "
                "line, or to apwb.load_scheme"
            )
        name = canonical_name(name)
        if not is_known(name):
            raise ValueError(unknown("scheme", name, scheme_names()))
        return name

    @field_validator("resolve", mode="plain")
    @classmethod
    def _resolve(cls, given: Any) -> str:
        name = str(given).strip().lower()
        if name not in ("waves", "flow"):
            raise ValueError(
                "must be waves, to follow sound and surface waves, or flow, to let the flow alone "
                f"set the time step; not {str(given)[:60]!r}"
            )
        return name

    @field_validator("times", mode="before")
    @classmethod
    def _times(cls, given: Any) -> Any:
        if isinstance(given, str) and "," in given:
            raise ValueError("write a list in brackets, with decimal points: [0.05, 0.1]")
        times = np.ravel(given).tolist() if getattr(given, "ndim", None) == 0 else given
        times = [times] if np.isscalar(times) else times
        if hasattr(times, "__len__") and len(times) > MAX_SNAPSHOTS:
            raise ValueError(f"{len(times)} snapshots are past the limit of {MAX_SNAPSHOTS}")
        return times

    def _finish(self, dates: Dates) -> None:
        """Settle what takes more than one key to judge."""
        self.__dict__.update(on_the_clock(dates, self.epoch, self.times))
        if self.output_times[-1] > self.t_end:
            raise CaseError(f"times: {max(self.times)!r} is after t_end = {self.t_end!r}")
        self._constants()


def scope_of(info: ValidationInfo) -> Scope:
    assert isinstance(info.context, Scope)
    return info.context


def _spelled(given: Mapping[str, Any]) -> dict[str, Any]:
    if KEYS.issuperset(given):
        return {key: value for key, value in given.items() if value is not None}
    for written in given:
        check_key(canonical_key(written))
    return entries(given)


def _vocabulary(given: Any) -> type[Case]:
    name = "-".join(str(given).lower().replace("_", " ").split())
    if name not in VOCABULARIES:
        *others, last = VOCABULARIES
        raise CaseError(f"model: must be {', '.join(others)} or {last}, not {name[:60]!r}")
    return VOCABULARIES[name]


@cache
def _with_own_class(kind: type[Case], door: type[Case]) -> type[Case]:
    """A vocabulary's class, joined to a user's own subclass of Case if that was the door."""
    if issubclass(door, kind):
        return door
    own = next(each for each in door.__mro__ if not issubclass(each, (*VOCABULARIES.values(),)))
    if own.__module__.startswith(__package__):
        return kind
    return type(own.__name__, (kind, own), {"__module__": own.__module__})


def _explain(error: Any) -> str:
    key = error["loc"][0]
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if error["type"] == "missing":
        message = MISSING
    elif error["type"] != "value_error":
        message += f", not {str(error['input'])[:60]}"
    return f"{key}: {message.removeprefix(f'{key}: ')}"
