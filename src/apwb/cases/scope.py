"""What a field may depend on: the mesh's coordinates, other fields and the case's constants."""

import math
from collections.abc import Mapping
from keyword import iskeyword
from typing import Any, NamedTuple, Self

from apwb.cases.formulas import FUNCTIONS, parse_formula
from apwb.cases.keys import blaming, entries
from apwb.cases.scalars import as_number
from apwb.physics.grid import Grid

_TAKEN = {"x", "y", "t", "r", "pi", "equilibrium", "discrete_equilibrium", *FUNCTIONS}
_TAKEN |= {"bed", "height", "potential", "depth", "density", "level", "gravity"}


class Scope(NamedTuple):
    """`names` may vary in a formula: coordinates, t and other fields. `constants` do not."""

    grid: Grid
    constants: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    #: Whether the field has a value in each cell, so that an array, a profile or a raster will do.
    over_the_mesh: bool = False

    def of(self, *names: str) -> Self:
        return self._replace(names=names, over_the_mesh=False)

    def in_space(self, *others: str) -> Self:
        return self._replace(names=(*self.grid.names, *others), over_the_mesh=True)


def as_constants(given: Any) -> dict[str, float | str] | None:
    """The key `constants`: names for numbers, or for formulas in the constants before them."""
    if not isinstance(given, Mapping):
        raise ValueError("give each a name and a value, as in {a: 0.02, k: sqrt(3*a/4)}")
    try:
        named = entries(given)
    except ValueError as error:
        raise ValueError(f"{error}; formulas do not tell capitals from small letters") from None
    constants: dict[str, float | str] = {}
    for name, value in named.items():
        with blaming(name[:60]):
            if name in _TAKEN or iskeyword(name) or not name.isidentifier():
                why = "formulas use it already" if name.isidentifier() else "it is not one word"
                raise ValueError(f"choose another name, as {why}")
            try:
                constants[name] = as_number(value)
            except ValueError:
                if not isinstance(value, str):
                    raise
                constants[name] = value
    return constants or None


def constant_values(
    constants: Mapping[str, float | str] | None, built_in: Mapping[str, float]
) -> dict[str, float]:
    values = dict(built_in)
    for name, value in (constants or {}).items():
        with blaming(f"constants: {name}"):
            if isinstance(value, str):
                formula = parse_formula(value)
                formula.allow_only(values)
                value = float(formula(values))
            if not math.isfinite(value):
                raise ValueError("not finite")
        values[name] = value
    return values
