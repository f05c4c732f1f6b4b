"""The keys of each vocabulary, and what to write in place of one that does not belong."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from apwb.errors import CaseError, unknown

PAPER, GAS, WATER = "paper", "gas", "shallow-water"
STANDARD_GRAVITY = 9.81
PHYSICAL_MODELS = "`model: shallow-water` or `model: gas`"


class Vocabulary(NamedTuple):
    """A model's own keys. `terrain` names the one that gravity acts by, and `density` ρ's."""

    terrain: str
    density: str
    required: tuple[str, ...]
    defaults: Mapping[str, Any]

    @property
    def keys(self) -> frozenset[str]:
        return frozenset((*_SHARED_KEYS, *self.required, *self.defaults))


_SHARED_KEYS = ("model", "domain", "cells", "velocity", "boundary", "t_end", "cfl", "dt", "times")
_PHYSICAL = {"gravity": STANDARD_GRAVITY, "friction": None, "source": None, "scheme": "staggered"}
VOCABULARIES = {
    PAPER: Vocabulary(
        "potential",
        "density",
        required=("epsilon", "beta", "gamma", "potential", "density"),
        defaults={"scheme": "ap-wb", "wave_speed": "sound", "step_rule": "safe"},
    ),
    GAS: Vocabulary(
        "height",
        "density",
        required=("gamma", "kappa", "density"),
        defaults={"height": 0.0, "interaction": None, **_PHYSICAL},
    ),
    WATER: Vocabulary("bed", "depth", required=("depth",), defaults={"bed": 0.0, **_PHYSICAL}),
}
KEYS_OF = {name: vocabulary.keys for name, vocabulary in VOCABULARIES.items()}
KEYS = frozenset().union(*KEYS_OF.values())

_SYMBOLS = {"eps": "epsilon", "n": "cells", "nx": "cells", "t": "t_end", "phi": "potential"}
_SYMBOLS |= {"rho": "density", "u": "velocity", "bc": "boundary", "h": "depth", "rain": "source"}
_NOT_KEYS = {
    "g": f"write `gravity`, which needs {PHYSICAL_MODELS}",
    "z": "write `bed` with `model: shallow-water`, or `height` with `model: gas`",
    "manning": "write `friction: {manning: n}`, which needs `model: shallow-water`",
    "darcy": f"write `friction: {{darcy: f}}`, which needs {PHYSICAL_MODELS}",
    "diameter": "write `friction: {darcy: f, diameter: D}`, which needs `model: gas`",
    "level": "write the water at the start as `depth: maximum(LEVEL - bed, 0)`",
    "pressure": "write the gas at the start as its `density`, which is (pressure/kappa)^(1/gamma)",
}
_NO_SCALING = "remove it, and state any friction with `friction`"
_INSTEAD = {
    GAS: {
        "epsilon": _NO_SCALING,
        "beta": _NO_SCALING,
        "potential": "write `height`; mass gathers where that is low",
        "bed": "write `height`",
        "depth": "write `density`",
    },
    WATER: {
        "epsilon": _NO_SCALING,
        "beta": _NO_SCALING,
        "gamma": "remove it; it is 2",
        "kappa": "remove it; it is gravity/2",
        "potential": "write `bed`; water gathers where that is low",
        "height": "write `bed` for the ground, or `depth` for the water",
        "density": "write `depth`",
        "interaction": "it needs `model: gas`",
    },
}


def canonical_key(key: object) -> str:
    """Keys may come in any case, and with - for _."""
    return str(key).strip().lower().replace("-", "_")


def check_key(key: str) -> None:
    """Refuse a key that no vocabulary has."""
    if key in KEYS:
        return
    if key in _SYMBOLS:
        raise CaseError(f"unknown key '{key}'; did you mean '{_SYMBOLS[key]}'?")
    if key in _NOT_KEYS:
        raise CaseError(f"unknown key '{key}'; {_NOT_KEYS[key]}")
    raise CaseError(unknown("key", key, sorted(KEYS)))


def entries(given: Mapping[Any, Any]) -> dict[str, Any]:
    """A mapping with its keys spelled our way, and without those that have no value."""
    spelled: dict[str, Any] = {}
    for spelling, value in given.items():
        key = canonical_key(spelling)
        if ":" in key:
            raise CaseError(f"put a space after the colon in {key[:60]!r}")
        if key in spelled:
            raise CaseError(f"{key}: this key is given twice")
        spelled[key] = value
    return {key: value for key, value in spelled.items() if value is not None}


def with_defaults(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that were given, which must all be of one vocabulary, and its defaults."""
    if not KEYS.issuperset(given):
        for spelling in given:
            check_key(canonical_key(spelling))
        given = entries(given)
    keys = {key: value for key, value in given.items() if value is not None}
    model = _vocabulary_name(keys.get("model", PAPER))
    if foreign := [key for key in keys if key not in KEYS_OF[model]]:
        raise CaseError("\n".join(_misplaced(key, model) for key in foreign))
    return {**VOCABULARIES[model].defaults, **keys, "model": model}


def _vocabulary_name(given: Any) -> str:
    name = "-".join(str(given).lower().replace("_", " ").split())
    if name not in VOCABULARIES:
        raise CaseError(f"model: must be {PAPER}, {GAS} or {WATER}, not {name[:60]!r}")
    return name


def _misplaced(key: str, model: str) -> str:
    if model != PAPER:
        return f"{key}: not a key of `model: {model}`; {_INSTEAD[model].get(key, 'remove it')}"
    models = " or ".join(f"`model: {name}`" for name in (WATER, GAS) if key in KEYS_OF[name])
    why = ", where epsilon sets the friction and none can be switched off" * (key == "friction")
    return f"{key}: not a key of the paper's model{why}; for physical units, write {models}"
