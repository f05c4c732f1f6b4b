"""A problem as the user states it: the keys of a case file, checked."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import pydantic
from pydantic import BeforeValidator, field_validator, model_validator

from apwb.cases.fields import Profile, as_field
from apwb.errors import CaseError, unknown
from apwb.limits import MAX_CELLS, MAX_SNAPSHOTS, MAX_STORED_VALUES
from apwb.physics.boundaries import BOUNDARIES
from apwb.physics.grid import Grid
from apwb.physics.model import Model
from apwb.schemes import canonical_name, is_known, scheme_names

FIELD_KEYS = ("potential", "density", "velocity")
_SYMBOLS = {"eps": "epsilon", "n": "cells", "nx": "cells", "t": "t_end", "phi": "potential"}
_SYMBOLS |= {"rho": "density", "u": "velocity", "bc": "boundary"}


def canonical_key(key: object) -> str:
    """Keys may come in any case, and with - for _."""
    return str(key).strip().lower().replace("-", "_")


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


class Case(pydantic.BaseModel):
    """One problem and how to solve it. docs/cases.md describes every key.

    `potential`, `density` and `velocity` each take a number, a formula in x, a function of x,
    an array with a value for each cell, or `{"file": path}`. Bad input raises CaseError.

    >>> case = Case(epsilon=1e-3, beta=1, gamma=1.4, potential="x", domain=(0, 1), cells=100,
    ...             density="equilibrium", boundary="wall", t_end=0.25)
    >>> case.replace(cells=200).grid.dx
    0.005
    """

    model_config = pydantic.ConfigDict(frozen=True)

    epsilon: Annotated[Number, pydantic.Field(gt=0, le=1)]
    beta: Annotated[Number, pydantic.Field(ge=0, le=1)]
    gamma: Annotated[Number, pydantic.Field(ge=1)]
    potential: Any
    domain: tuple[Number, Number]
    cells: Annotated[int, BeforeValidator(_number), pydantic.Field(ge=2, le=MAX_CELLS)]
    density: Any
    velocity: Any = 0.0
    boundary: tuple[str, str]
    t_end: Annotated[Number, pydantic.Field(ge=0)]
    scheme: str = "ap-wb"
    cfl: Annotated[Number, pydantic.Field(gt=0, le=1)] = 0.45
    dt: Annotated[Number, pydantic.Field(gt=0)] | None = None
    times: tuple[Annotated[Number, pydantic.Field(ge=0)], ...] = ()

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**_known_keys(keys))
        except pydantic.ValidationError as invalid:
            raise CaseError("\n".join(map(_explain, invalid.errors()[:10]))) from None

    def replace(self, /, **changes: Any) -> "Case":
        """A copy with some keys changed, checked afresh."""
        return Case(**{**dict(self), **{canonical_key(k): v for k, v in changes.items()}})

    @property
    def model(self) -> Model:
        return Model(self.epsilon, self.beta, self.gamma)

    @property
    def grid(self) -> Grid:
        return Grid(*self.domain, self.cells)

    @property
    def output_times(self) -> tuple[float, ...]:
        """`times` and `t_end`, ascending and each once."""
        # np.arange and sums of steps may overshoot t_end by a last place.
        earlier = {t for t in self.times if not self.t_end < t <= self.t_end * (1 + 1e-14)}
        return tuple(sorted({*earlier, self.t_end}))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and all(
            np.array_equal(_comparable(mine), _comparable(getattr(other, key)))
            for key, mine in self
        )

    @field_validator("epsilon")
    @classmethod
    def _representable(cls, epsilon: float) -> float:
        if epsilon < 1e-100:
            raise ValueError("must be at least 1e-100, or ε² leaves no room in double precision")
        return epsilon

    @field_validator(*FIELD_KEYS)
    @classmethod
    def _field(cls, given: Any) -> Any:
        return as_field(given, Path())

    @field_validator("domain", mode="before")
    @classmethod
    def _two_ends(cls, given: Any) -> Any:
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != 2:
            raise ValueError("must be two numbers, as in [0, 1]")
        return tuple(given)

    @field_validator("boundary", mode="before")
    @classmethod
    def _boundary(cls, given: Any) -> tuple[str, str]:
        sides = given if isinstance(given, list | tuple) else [given, given]
        if len(sides) != 2 or "," in str(sides[0]):
            raise ValueError("must be one name, or two as in [wall, fixed]")
        left, right = (str(side).strip().lower() for side in sides)
        for side in {left, right} - set(BOUNDARIES):
            raise ValueError(unknown("boundary", side, BOUNDARIES))
        if (left == "periodic") != (right == "periodic"):
            raise ValueError("periodic must be on both sides or on neither")
        return left, right

    @field_validator("scheme")
    @classmethod
    def _scheme(cls, given: str) -> str:
        name = canonical_name(given)
        if not is_known(name):
            raise ValueError(unknown("scheme", name, scheme_names()))
        return name

    @field_validator("times", mode="before")
    @classmethod
    def _times(cls, given: Any) -> Any:
        if isinstance(given, str) and "," in given:
            raise ValueError("write a list in brackets, with decimal points: [0.05, 0.1]")
        times = [given] if np.isscalar(given) else given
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


def check_key(key: str) -> None:
    """Refuse a key that cases do not have."""
    if key in _SYMBOLS:
        raise CaseError(f"unknown key '{key}'; did you mean '{_SYMBOLS[key]}'?")
    if key not in Case.model_fields:
        raise CaseError(unknown("key", key, Case.model_fields))


def _known_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for spelling, value in given.items():
        key = canonical_key(spelling)
        check_key(key)
        if key in keys:
            raise CaseError(f"{key}: this key is given twice")
        keys[key] = value
    return {key: value for key, value in keys.items() if value is not None}


def _explain(error: Any) -> str:
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if error["type"] == "missing":
        message = "this key needs a value"
    elif error["type"] != "value_error":
        message += f", not {str(error['input'])[:60]}"
    return f"{error['loc'][0]}: {message}" if error["loc"] else message


def _comparable(value: Any) -> Any:
    return (value.x, value.values) if isinstance(value, Profile) else value
