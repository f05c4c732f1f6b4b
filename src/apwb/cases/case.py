"""A problem as the user states it: the keys of a case file, checked."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeAlias

import numpy as np
import pydantic
from pydantic import BeforeValidator, ValidationInfo, field_validator, model_validator

from apwb.cases.ends import as_boundary
from apwb.cases.fields import as_field, is_tabulated
from apwb.cases.friction import as_friction
from apwb.cases.keys import (
    KEYS_OF,
    PAPER,
    PHYSICAL_MODELS,
    VOCABULARIES,
    WATER,
    canonical_key,
    with_defaults,
)
from apwb.errors import CaseError, unknown
from apwb.io.profile_file import Profile
from apwb.physics.conventions import step_rule_name, wave_speed_name
from apwb.physics.grid import Axis, Grid
from apwb.physics.model import Fluid, Model
from apwb.schemes import canonical_name, is_known, scheme_names
from apwb.size_limits import MAX_CELLS, MAX_SNAPSHOTS, MAX_STORED_VALUES

# A key of another vocabulary is None. Code that knows its vocabulary need not test for that.
if TYPE_CHECKING:
    Absent: TypeAlias = Any
else:
    Absent = None


def _number(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError(f"must be a number, not {given}")
    if not isinstance(given, str):
        return given
    try:
        return float(given.replace("−", "-"))
    except ValueError:
        comma = re.fullmatch(r"[-+\d.]*,[\d.,eE+-]+", given.strip())
        hint = "; write it with a decimal point and no comma" if comma else ""
        raise ValueError(f"must be a number, not {given[:60]!r}{hint}") from None


Number = Annotated[float, BeforeValidator(_number), pydantic.Field(allow_inf_nan=False)]
_FIELD_KEYS = ("potential", "height", "bed", "density", "depth", "velocity", "source")
_MISSING = "this key needs a value"


class Case(pydantic.BaseModel):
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

    model_config = pydantic.ConfigDict(frozen=True)

    vocabulary: str = pydantic.Field(PAPER, validation_alias="model")
    epsilon: Annotated[Number, pydantic.Field(gt=0)] | Absent = None
    beta: Annotated[Number, pydantic.Field(ge=0, le=1)] | Absent = None
    gamma: Annotated[Number, pydantic.Field(ge=1)] | Absent = None
    kappa: Annotated[Number, pydantic.Field(gt=0)] | Absent = None
    gravity: Annotated[Number, pydantic.Field(lt=1e100)] | Absent = None
    potential: Any = None
    height: Any = None
    bed: Any = None
    domain: tuple[Number, Number]
    cells: Annotated[int, BeforeValidator(_number), pydantic.Field(ge=2, le=MAX_CELLS)]
    density: Any = None
    depth: Any = None
    velocity: Any = 0.0
    friction: Any = None
    source: Any = None
    interaction: Any = None
    boundary: Any
    t_end: Annotated[Number, pydantic.Field(ge=0)]
    scheme: str = "ap-wb"
    cfl: Annotated[Number, pydantic.Field(gt=0, le=1)] = 0.45
    dt: Annotated[Number, pydantic.Field(gt=0)] | None = None
    wave_speed: Annotated[str, BeforeValidator(wave_speed_name)] | Absent = None
    step_rule: Annotated[str, BeforeValidator(step_rule_name)] | Absent = None
    times: tuple[Annotated[Number, pydantic.Field(ge=0)], ...] = ()

    def __init__(self, /, **keys: Any) -> None:
        keys = with_defaults(keys)
        required = VOCABULARIES[keys["model"]].required
        faults = [f"{key}: {_MISSING}" for key in required if key not in keys]
        try:
            super().__init__(**keys)
        except pydantic.ValidationError as invalid:
            faults += map(_explain, invalid.errors())
        if faults:
            raise CaseError("\n".join(faults[:10]))

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed, checked afresh. None removes a key."""
        changed = {canonical_key(key): value for key, value in changes.items()}
        return type(self)(**dict(self) | changed)

    __replace__ = replace  # for copy.replace

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As in pydantic, but what `update` changes is checked."""
        copy = super().model_copy(deep=deep)
        return copy.replace(**update) if update else copy

    @property
    def model(self) -> Model | Any:
        """The equations, as a Model in the paper's vocabulary and a Fluid in the others."""
        if self.vocabulary == PAPER:
            return Model(self.epsilon, self.beta, self.gamma)
        if self.vocabulary == WATER:
            return Fluid(self.gravity / 2, 2.0)
        return Fluid(self.kappa, self.gamma)

    @property
    def boundary_names(self) -> tuple[str, str]:
        """`boundary`, with "driven" for an end at which values are given."""
        left, right = (end if isinstance(end, str) else "driven" for end in self.boundary)
        return left, right

    @property
    def grid(self) -> Grid:
        """The mesh, with the cell centres `x` and their spacing `dx`."""
        return Grid((Axis(*self.domain, self.cells),))

    @property
    def output_times(self) -> tuple[float, ...]:
        """`times` and `t_end`, ascending and each once."""
        # np.arange and sums of steps may overshoot t_end by a last place.
        earlier = {t for t in self.times if not self.t_end < t <= self.t_end * (1 + 1e-14)}
        return tuple(sorted({*earlier, self.t_end}))

    def __iter__(self) -> Iterator[tuple[str, Any]]:  # type: ignore[override]
        """The keys of this case's vocabulary, as `Case` takes them."""
        return iter(self._own(self.__dict__).items())

    def __repr_args__(self) -> list[tuple[str, Any]]:
        return list(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and _comparable(dict(self)) == _comparable(dict(other))

    def __hash__(self) -> int:
        # Tables are slow to hash, and a function may not allow it.
        return hash(tuple(value for _, value in self if isinstance(value, float | int | str)))

    def _own(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        keys = KEYS_OF[self.vocabulary]
        model = {"model": self.vocabulary} if "vocabulary" in fields else {}
        return model | {key: value for key, value in fields.items() if key in keys}

    @pydantic.model_serializer(mode="wrap")
    def _dump(self, dump_fields: Any) -> dict[str, Any]:
        return self._own(dump_fields(self))

    @pydantic.field_serializer(*_FIELD_KEYS, "friction", "interaction", "boundary")
    def _dump_tables(self, value: Any, info: pydantic.SerializationInfo) -> Any:
        return _plain(value, as_lists=info.mode_is_json())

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

    @field_validator("gravity")
    @classmethod
    def _gravity(cls, gravity: float, info: ValidationInfo) -> float:
        if gravity < 0:
            raise ValueError(f"is a strength, and always pulls down; write {-gravity:g}")
        if gravity == 0 and info.data["vocabulary"] == WATER:
            raise ValueError("must be greater than 0, or water has no pressure")
        return gravity

    @field_validator(*_FIELD_KEYS)
    @classmethod
    def _field(cls, given: Any, info: ValidationInfo) -> Any:
        names = _names_in_formulas(str(info.field_name), info.data["vocabulary"])
        return None if given is None else as_field(given, names)

    @field_validator("friction")
    @classmethod
    def _friction(cls, given: Any, info: ValidationInfo) -> Any:
        return as_friction(given, info.data["vocabulary"])

    @field_validator("interaction")
    @classmethod
    def _kernel(cls, given: Any) -> Any:
        kernel = None if given is None else as_field(given)
        if kernel is not None and is_tabulated(kernel):
            raise ValueError("must be a formula or a function of the distance x, as in abs(x)/2")
        return kernel

    @field_validator("domain", mode="before")
    @classmethod
    def _two_ends(cls, given: Any) -> Any:
        given = given.tolist() if isinstance(given, np.ndarray) else given
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise ValueError("must be two numbers, as in [0, 1]")
        return tuple(given)

    @field_validator("boundary")
    @classmethod
    def _boundary(cls, given: Any, info: ValidationInfo) -> Any:
        return as_boundary(given, info.data["vocabulary"])

    @field_validator("scheme")
    @classmethod
    def _scheme(cls, given: str) -> str:
        if ":" in given or given.strip().endswith(".py"):
            raise ValueError(
                "a case cannot name code to run; give file.py:Class to `--scheme` on the command "
                "line, or to apwb.load_scheme"
            )
        name = canonical_name(given)
        if not is_known(name):
            raise ValueError(unknown("scheme", name, scheme_names()))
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

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        left, right = self.domain
        if not left < right:
            raise ValueError(f"domain: the left end {left:g} must be below the right end {right:g}")
        if not max(1e-13 * abs(left), 1e-13 * abs(right), 1e-100) < self.grid.dx < 1e100:
            raise ValueError(f"domain: double precision cannot hold cells {self.grid.dx:g} wide")
        if self.output_times[-1] > self.t_end:
            raise ValueError(f"times: {max(self.times)!r} is after t_end = {self.t_end!r}")
        if self.cells * len(self.output_times) > MAX_STORED_VALUES:
            raise ValueError(f"times: cells × snapshots is past the limit of {MAX_STORED_VALUES}")
        return self


def _names_in_formulas(key: str, vocabulary: str) -> tuple[str, ...]:
    words = VOCABULARIES[vocabulary]
    if key == words.terrain:
        return ("x",)
    if vocabulary == PAPER:
        return "x", "equilibrium", "discrete_equilibrium"
    if key == "source":
        return "x", "t", words.terrain
    return "x", words.terrain, "equilibrium", *[words.density] * (key == "velocity")


def _explain(error: Any) -> str:
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if error["type"] == "missing":
        message = _MISSING
    elif error["type"] != "value_error":
        message += f", not {str(error['input'])[:60]}"
    return f"{error['loc'][0]}: {message}" if error["loc"] else message


def _comparable(value: Any) -> Any:
    """Tables are equal if their numbers are, whatever file they came from."""
    if isinstance(value, Profile):
        return value.axis, value.points.tolist(), value.values.tolist()
    if isinstance(value, dict):
        return {key: _comparable(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_comparable, value))
    return (value + 0.0).tobytes() if isinstance(value, np.ndarray) else value


def _plain(value: Any, as_lists: bool) -> Any:
    """A key's value with each Profile as the mapping that `as_field` takes back."""
    if isinstance(value, Profile):
        value = {"file": value.file, value.axis: value.points, "values": value.values}
    if isinstance(value, dict):
        return {key: _plain(each, as_lists) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(_plain(each, as_lists) for each in value)
    return value.tolist() if as_lists and isinstance(value, np.ndarray) else value
