"""The key `friction`: named laws, and the force −c |u|^a ρ^b q that each stands for."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from apwb.cases.fields import Field, as_fields
from apwb.cases.keys import GAS, VOCABULARIES, WATER, entries
from apwb.physics.grid import Array

_LAWS = {
    WATER: ({"manning"}, {"darcy"}, {"linear"}),
    GAS: ({"darcy", "diameter"}, {"linear"}),
}
_FORMS = {
    WATER: "{manning: n}, {darcy: f} or {linear: r}",
    GAS: "{darcy: f, diameter: D} or {linear: r}",
}


def as_friction(given: Any, vocabulary: str) -> dict[str, Field] | None:
    """The coefficients of one law, or None for `0` and `none`."""
    with suppress(TypeError, ValueError, OverflowError):
        if given is None or str(given).strip().lower() == "none" or float(given) == 0:
            return None
    law = entries(given) if isinstance(given, Mapping) else {}
    if set(law) not in _LAWS[vocabulary]:
        found = f", not {{{', '.join(law)[:60]}}}" if law else ""
        raise ValueError(f"`model: {vocabulary}` takes {_FORMS[vocabulary]}{found}")
    return as_fields(law, ("x", VOCABULARIES[vocabulary].terrain))


def friction_force(law: Mapping[str, Array], gravity: float) -> tuple[Array, float, float]:
    """c, a and b, from the values of a law's coefficients."""
    if "manning" in law:
        return gravity * law["manning"] ** 2, 1.0, -4 / 3
    if "diameter" in law:
        return law["darcy"] / (2 * law["diameter"]), 1.0, 0.0
    if "darcy" in law:
        return law["darcy"] / 8, 1.0, -1.0
    return law["linear"], 0.0, 0.0
