"""A case as JSON and arrays, so that a result file is whole without the files that it read."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import canonical_key
from apwb.cases.stored import stored_keys
from apwb.io.profile import Profile
from apwb.physics.ends import sides
from apwb.physics.grid import Array
from apwb.schemes import scheme_names

if TYPE_CHECKING:
    import xarray as xr

#: Under these keys the user chooses the names, so no name may be taken for one of our marks.
_FREELY_NAMED = ("gauges", "constants")


class StoredArray(NamedTuple):
    dimensions: tuple[str, ...]
    values: Array
    #: What gives its unit. It is empty for a table in its file's own units.
    quantity: str


def case_to_store(case: Case) -> tuple[dict[str, Any], dict[str, StoredArray]]:
    """The keys, with `{"array": name}` in place of each array, and those arrays by name."""
    arrays: dict[str, StoredArray] = {}

    def put(name: str, *array: Any) -> dict[str, str]:
        arrays[name] = StoredArray(*array)
        return {"array": name}

    def plain(value: Any, name: str, quantity: str) -> Any:
        if isinstance(value, np.ndarray):
            axes = ("point",) if value.ndim == 1 else ("part", "row", "column")[-value.ndim :]
            return put(name, tuple(f"{name}_{axis}" for axis in axes), value, quantity)
        if isinstance(value, dict):
            return plain_mapping(value, name, quantity)
        if isinstance(value, tuple | list):
            ends = [side.name for side in sides(case.grid.ndim)]
            parts = zip(ends if name == "boundary" else range(len(value)), value, strict=True)
            return [plain(each, f"{name}_{part}", quantity) for part, each in parts]
        return {"function": name} if callable(value) else value

    def plain_mapping(keys: dict[str, Any], name: str, quantity: str) -> dict[str, Any]:
        quantity = quantity if keys.get("scale", 1) == 1 else ""
        for axis in ("x", "t"):
            if "values" in keys and isinstance(keys.get(axis), np.ndarray):
                along = f"{name}_{axis}"  # a coordinate, as it shares its dimension's name
                unit = axis if keys.get("stretch", 1) == 1 else ""
                return keys | {
                    axis: put(along, (along,), keys[axis], unit),
                    "values": put(name, (along,), keys["values"], quantity),
                }
        return {
            key: plain(each, *((name, quantity) if key == "values" else (f"{name}_{key}", key)))
            for key, each in keys.items()
        }

    return {key: plain(value, key, key) for key, value in stored_keys(case).items()}, arrays


def case_from_stored(stored: Mapping[str, Any], data: "xr.Dataset") -> Case:
    keys = {
        key: value if key in _FREELY_NAMED else _with_arrays(value, key, data)
        for key, value in dict(stored).items()
    }
    if keys["scheme"] in scheme_names():
        return Case(**keys)
    # A user's own scheme need not be registered for its results to open, and is never looked for.
    return Case(**keys | {"scheme": None}).solved_by(str(keys["scheme"]))


def unsaved_function(*_: Any) -> NoReturn:
    """Stands for a function of time or a kernel, which samples could not replace."""
    raise ValueError("was a Python function, which a file cannot hold; give it with case.replace")


def _with_arrays(value: Any, name: str, data: "xr.Dataset") -> Any:
    if isinstance(value, list):
        ends = [side.name for side in sides(2)]
        parts = zip(ends if name == "boundary" else range(len(value)), value, strict=False)
        return [_with_arrays(each, f"{name}_{part}", data) for part, each in parts]
    if not isinstance(value, dict):
        return value
    if "function" in value:
        return unsaved_function
    if "array" in value:
        return data[value["array"]].values
    # Formats 1 and 2 name a table's file alone. Whatever a result says, no other file is opened.
    if "values" not in value and "file" in map(canonical_key, value):
        axis = "t" if f"{name}_t" in data else "x"
        return Profile(value["file"], data[f"{name}_{axis}"].values, data[name].values, axis)
    return {key: _with_arrays(each, f"{name}_{key}", data) for key, each in value.items()}
