"""The key `friction`: named laws, and the force −c |u|^a ρ^b q that each stands for."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from apwb.cases.fields import Field, as_field
from apwb.cases.keys import STANDARD_GRAVITY, entries, read_keys
from apwb.cases.on_mesh.sampler import Sampler, compact, is_uniform, spread
from apwb.cases.scope import Scope
from apwb.errors import unknown
from apwb.physics.friction import Friction
from apwb.physics.ghosts import beside_faces, layer
from apwb.physics.grid import Array, midpoints

#: The coefficients of one law by their names, and beside Manning's the case's `unit` of length.
Law: TypeAlias = dict[str, Field]


_SYMBOLS = {"manning": "n", "darcy": "f", "diameter": "D", "linear": "r"}
_METRES_IN = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "mm": 1e-3, "km": 1e3, "in": 0.0254}


def as_friction(given: Any, scope: Scope, model: str, laws: Sequence[Sequence[str]]) -> Law | None:
    """The coefficients of one of `laws`, or None for `0` and `none`."""
    with suppress(TypeError, ValueError, OverflowError):
        if given is None or str(given).strip().lower() == "none" or float(given) == 0:
            return None
    law = entries(given) if isinstance(given, Mapping) else {}
    if law.keys() - ({"unit"} if "manning" in law else set()) not in map(set, laws):
        *forms, last = (", ".join(f"{name}: {_SYMBOLS[name]}" for name in each) for each in laws)
        found = f", not {{{', '.join(law)[:60]}}}" if law else ""
        raise ValueError(f"`model: {model}` takes {{{'}, {'.join(forms)}}} or {{{last}}}{found}")
    readers: dict[str, Callable[[Any], Field]] = dict.fromkeys(law, partial(as_field, scope=scope))
    return read_keys(law, readers | {"unit": _as_unit})


def sample_friction(sampler: Sampler, given: Law | None, gravity: float) -> Friction:
    """A face has the mean of its two cells, which costs no order where the coefficient jumps."""
    grid, given = sampler.grid, given or {"linear": 0.0}
    law = {name: _coefficient(sampler, name, given[name]) for name in given if name != "unit"}
    if "diameter" in law:
        sampler.require(law["diameter"] > 0, "friction: diameter: zero")
    if "manning" in law:
        law["manning"] = law["manning"] * _metres(sampler, given.get("unit"), gravity) ** (1 / 3)
    with np.errstate(over="ignore"):
        c, speed_power, density_power = _force(law, gravity)
    sampler.require(c < 1e200, "friction: beyond 1e200")
    cells = np.broadcast_to(c, grid.shape_with_ghosts)
    on_faces = (
        spread(c if c.size == 1 else midpoints(beside_faces(cells, k), k), grid.face_shape(k))
        for k in range(grid.ndim)
    )
    return Friction(tuple(on_faces), speed_power, density_power)


def _as_unit(given: Any) -> str:
    name = str(given).strip().lower()
    name = {"feet": "ft", "foot": "ft"}.get(name, name)
    if name not in _METRES_IN:
        raise ValueError(unknown("unit", name, _METRES_IN))
    return name


def _metres(sampler: Sampler, unit: Field | None, gravity: float) -> float:
    """The case's unit of length. Manning's n is in s/m^⅓ in every table, also in American ones."""
    if isinstance(unit, str):
        return _METRES_IN[unit]
    for name, metres in _METRES_IN.items():
        if name != "m" and abs(gravity * metres / STANDARD_GRAVITY - 1) < 0.03:
            doubt = (
                f"gravity = {gravity:g} suggests lengths in {name}, but tables of n are metric, "
                f"and in {name} n must be divided by {metres ** (-1 / 3):.4g}. Write "
                f"{{manning: n, unit: {name}}} to have that done, or `unit: m` to leave n as it is"
            )
            sampler.warn("friction: manning", [doubt])
    return 1.0


def _coefficient(sampler: Sampler, name: str, given: Field) -> Array:
    key = f"friction: {name}"
    values = sampler.sample(key, given)
    if not is_uniform(values):
        values = np.where(np.isfinite(values), values, sampler.outside_solids(values, 1.0))
        for side, end in sampler.ends.items():  # a coefficient need not be defined outside
            ghosts, edge = layer(values, side), layer(values, side, 1)
            if end.kind == "periodic":
                ghosts[...] = layer(values, side.opposite, 1)
            else:
                ghosts[...] = np.where((ghosts > 0) & (ghosts < np.inf), ghosts, edge)
    values = compact(values)
    sampler.require(np.isfinite(values), f"{key}: not finite")
    sampler.require(values >= 0, f"{key}: negative")
    return values


def _force(law: Mapping[str, Array], gravity: float) -> tuple[Array, float, float]:
    """c, a and b, from the values of a law's coefficients."""
    if "manning" in law:
        return gravity * law["manning"] ** 2, 1.0, -4 / 3
    if "diameter" in law:
        return law["darcy"] / (2 * law["diameter"]), 1.0, 0.0
    if "darcy" in law:
        return law["darcy"] / 8, 1.0, -1.0
    return law["linear"], 0.0, 0.0
