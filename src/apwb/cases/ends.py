"""The key `boundary`: at each end a name, or the values that are given there."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from apwb.cases.fields import Field, as_fields
from apwb.cases.keys import GAS, PAPER, PHYSICAL_MODELS, WATER, entries
from apwb.errors import unknown

End: TypeAlias = str | dict[str, Field]

SIDES = ("left", "right")
_NAMES = ("periodic", "extrapolate", "wall", "fixed")
_STATES = {WATER: ("depth", "level"), GAS: ("density", "pressure")}


def as_boundary(given: Any, vocabulary: str) -> tuple[End, End]:
    sides = given if isinstance(given, list | tuple) else [given, given]
    if len(sides) != 2 or (isinstance(sides[0], str) and "," in sides[0]):
        raise ValueError("must be one name, or two as in [wall, fixed]")
    left, right = (
        _driven(entries(end), side, vocabulary) if isinstance(end, Mapping) else _named(end)
        for side, end in zip(SIDES, sides, strict=True)
    )
    if (left == "periodic") != (right == "periodic"):
        raise ValueError("periodic must be on both sides or on neither")
    return left, right


def _named(given: Any) -> str:
    name = str(given).strip().lower()
    if name not in _NAMES:
        raise ValueError(unknown("boundary", name, _NAMES))
    return name


def _driven(given: dict[str, Any], side: str, vocabulary: str) -> dict[str, Field]:
    if given.keys() & SIDES:
        raise ValueError("write the two ends as a list, as in [wall, fixed]")
    if vocabulary == PAPER:
        raise ValueError(
            f"an end with given values needs {PHYSICAL_MODELS}; "
            f"the paper's model takes {', '.join(_NAMES)}"
        )
    one, other = _STATES[vocabulary]
    if not given or given.keys() - {"flux"} not in (set(), {one}, {other}):
        raise ValueError(
            f"{side} end: `model: {vocabulary}` takes flux, {one} or {other}, or flux with one "
            f"of those two, not {{{', '.join(given)[:60]}}}"
        )
    try:
        return as_fields(given, ("t",))
    except ValueError as error:
        raise ValueError(f"{side} end: {error}") from None
