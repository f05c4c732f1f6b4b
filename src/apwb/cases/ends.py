"""The key `boundary`: on each side a name, or the values that are given there."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from apwb.cases.fields import Field, as_field
from apwb.cases.keys import PHYSICAL_MODELS, blaming, entries, read_keys
from apwb.cases.scalars import as_number, as_pair
from apwb.cases.scope import Scope
from apwb.cases.sources import as_width, require_width
from apwb.errors import unknown
from apwb.physics.ends import Side, sides

#: A side's values by their keys. Beside fields: a pair for `between`, a mapping for a gas's wave.
Given: TypeAlias = dict[str, Field | tuple[float, float] | dict[str, Field]]
Boundary: TypeAlias = tuple[str | Given, ...]

SIDES = ("left", "right", "bottom", "top")
_NAMES = ("periodic", "extrapolate", "wall", "fixed")
_COMPASS = dict(zip(("west", "east", "south", "north"), SIDES, strict=True))


def as_boundary(given: Any, scope: Scope, model: str, states: Sequence[str]) -> Boundary:
    """`states` are the two keys by which the model states ρ at an end. The paper's has none."""
    ends: list[str | Given] = []
    for side, end in zip(sides(scope.grid.ndim), _by_side(given, scope.grid.ndim), strict=True):
        if not isinstance(end, Mapping):
            ends.append(_named(end, states))
        elif not states:
            raise ValueError(
                f"an end with given values needs {PHYSICAL_MODELS}; "
                f"the paper's model takes {', '.join(_NAMES)}"
            )
        else:
            with blaming(f"{side.name} end"):
                ends.append(_given(entries(end), side, scope, model, states))
    for low, high in zip(ends[::2], ends[1::2], strict=True):
        if (low == "periodic") != (high == "periodic"):
            opposite = ", of two that face each other" * (len(ends) > 2)
            raise ValueError(f"periodic must be on both sides or on neither{opposite}")
    return tuple(ends)


def kind_of(end: str | Given) -> str:
    if isinstance(end, str):
        return end
    return "outflow" if "slope" in end else "wave" if "wave" in end else "driven"


def _by_side(given: Any, ndim: int) -> list[Any]:
    names = SIDES[: 2 * ndim]
    keys = entries(given) if isinstance(given, Mapping) else {}
    for key in keys.keys() & _COMPASS:
        raise ValueError(f"write `{_COMPASS[key]}` for `{key}`")
    if keys.keys() & SIDES:
        for key in keys.keys() - names:
            hint = f"`{key}` needs a `domain` of two dimensions"
            raise ValueError(hint if key in SIDES else unknown("side", key, names))
        if absent := [name for name in names if name not in keys]:
            raise ValueError(f"every side needs a condition, so add {' and '.join(absent)}")
        return [keys[name] for name in names]
    ends = list(given) if isinstance(given, list | tuple) else [given] * len(names)
    if len(ends) in (2, 4) and all(isinstance(end, str) and end == ends[0] for end in ends):
        ends = ends[:1] * len(names)  # so that `replace` can change the number of axes
    if len(ends) != len(names) or (isinstance(ends[0], str) and "," in ends[0]):
        raise ValueError(
            "must be one name, or two as in [wall, fixed]"
            if ndim == 1
            else "must be one name, or {left: ..., right: ..., bottom: ..., top: ...}"
        )
    return ends


def _named(given: Any, states: Sequence[str]) -> str:
    name = str(given).strip().lower()
    if name in ("outflow", "wave") and not states:
        raise ValueError(f"`{name}` needs {PHYSICAL_MODELS}")
    if name == "wave":
        raise ValueError(f"give the {states[0]} of the wave that comes in, as in {{wave: 0}}")
    names = (*_NAMES, "outflow") if states else _NAMES
    if name not in names:
        raise ValueError(unknown("boundary", name, names))
    return name


def _outlet(given: dict[str, Any]) -> Given:
    if others := [key for key in given if key != "slope"]:
        raise ValueError(
            "`slope` makes an `outflow` end, whose depth and flux follow from the flow, "
            f"so it stands alone; remove it, or {' and '.join(others)[:60]}"
        )
    with blaming("slope"):
        slope = as_number(given["slope"])
        if not 0 <= slope <= 1:
            raise ValueError(
                "is the fall per length towards the outlet, on any side, so it must be from 0 "
                f"(a brink) to 1, as in 0.001; not {slope:g}"
            )
    return {"slope": slope}


def _given(
    given: dict[str, Any], side: Side, scope: Scope, model: str, states: Sequence[str]
) -> Given:
    if "slope" in given:
        return _outlet(given)
    grid = scope.grid
    value = partial(as_field, scope=scope.of("t", *grid.names * (grid.ndim - 1)))
    flows = given.keys() & {"flux", "discharge"}
    others = given.keys() - flows - {"width", "between"}
    fits = len(flows) < 2 and len(others) < 2 and others <= {*states} and flows | others
    if not (fits or given.keys() == {"wave"}):
        one, other = sorted(states)
        raise ValueError(
            f"`model: {model}` takes flux, {one} or {other}, or flux with one of those two, "
            "or slope or wave alone; discharge may replace flux. "
            f"This has {{{', '.join(given)[:60]}}}"
        )
    require_width(given, grid.ndim)
    if "between" in given and (grid.ndim == 1 or not flows):
        raise ValueError("`between` goes only with a flux or a discharge in two dimensions")

    def wave(level: Any) -> Any:
        named = entries(level) if isinstance(level, Mapping) else {}
        is_named = len(named) == 1 and named.keys() <= {*states}
        return read_keys(named, dict.fromkeys(states, value)) if is_named else value(level)

    def between(pair: Any) -> tuple[float, float]:
        axis, (low, high) = grid.axes[1 - side.axis], sorted(as_pair(pair, "[120, 150]"))
        if not axis.low - 1e-3 * axis.width <= low < high <= axis.high + 1e-3 * axis.width:
            raise ValueError(
                f"must be a stretch of the side, which runs from {grid.names[1 - side.axis]} = "
                f"{axis.low:.12g} to {axis.high:.12g}"
            )
        return low, high

    readers: dict[str, Callable[[Any], Any]] = dict.fromkeys(("flux", *states), value)
    readers |= {"wave": wave, "between": between, "width": as_width}
    return read_keys(given, readers | {"discharge": partial(as_field, scope=scope.of("t"))})
