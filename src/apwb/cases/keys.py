"""The names of keys: how they may be spelled, and what to write in place of an unknown one."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Self, TypeVar

from apwb.errors import CaseError, unknown

PAPER, GAS, WATER = "paper", "gas", "shallow-water"
STANDARD_GRAVITY = 9.81
PHYSICAL_MODELS = "`model: shallow-water` or `model: gas`"
MISSING = "this key needs a value"

#: The keys of all vocabularies.
KEYS = frozenset(
    {"model", "domain", "cells", "velocity", "solid", "boundary", "t_end", "times", "constants"}
    | {"scheme", "cfl", "dt", "gauges", "wet", "resolve"}
    | {"epsilon", "beta", "gamma", "potential", "density", "wave_speed", "step_rule"}
    | {"gravity", "friction", "source", "epoch", "kappa", "height", "interaction"}
    | {"bed", "depth", "level"}
)

_SYMBOLS = {"eps": "epsilon", "n": "cells", "nx": "cells", "t": "t_end", "phi": "potential"}
_SYMBOLS |= {"rho": "density", "u": "velocity", "bc": "boundary", "h": "depth", "rain": "source"}
_SYMBOLS |= {"ny": "cells", "v": "velocity", "surface": "level", "start": "epoch"}
_NOT_KEYS = {
    "g": f"write `gravity`, which needs {PHYSICAL_MODELS}",
    "z": "write `bed` with `model: shallow-water`, or `height` with `model: gas`",
    "manning": "write `friction: {manning: n}`, which needs `model: shallow-water`",
    "darcy": f"write `friction: {{darcy: f}}`, which needs {PHYSICAL_MODELS}",
    "diameter": "write `friction: {darcy: f, diameter: D}`, which needs `model: gas`",
    "pressure": "write the gas at the start as its `density`, which is (pressure/kappa)^(1/gamma)",
}

T = TypeVar("T")


def canonical_key(key: object) -> str:
    """Keys may come in any case, and with - for _."""
    return str(key).strip().lower().replace("-", "_")


class Key(str):
    """A key of a case file, spelled our way. It remembers the user's way, for a gauge's name."""

    written: str

    def __new__(cls, written: str) -> Self:
        key = super().__new__(cls, canonical_key(written))
        key.written = written
        return key


def spelling(key: object) -> str:
    return key.written if isinstance(key, Key) else str(key)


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
    for written, value in given.items():
        key = canonical_key(written)
        if ":" in key:
            raise CaseError(f"put a space after the colon in {key[:60]!r}")
        if key in spelled:
            raise CaseError(f"{key}: this key is given twice")
        spelled[key] = value
    return {key: value for key, value in spelled.items() if value is not None}


def allow_only(given: Mapping[str, Any], known: Collection[str]) -> None:
    for key in given:
        if key not in known:
            raise ValueError(unknown("key", key, known))


def read_keys(given: Mapping[str, Any], readers: Mapping[str, Callable[[Any], T]]) -> dict[str, T]:
    """Those of `given` that have a reader, each as that reads it."""
    read = {}
    for key, value in given.items():
        if key in readers:
            with blaming(key):
                read[key] = readers[key](value)
    return read


class blaming:
    """Turn a ValueError into a CaseError that starts with the key at fault."""

    def __init__(self, key: str) -> None:
        self._start = f"{key}: "

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, ValueError):
            raise CaseError(self._start + str(error).removeprefix(self._start)) from error
