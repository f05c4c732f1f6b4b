"""A case as JSON and arrays, so that a result file is whole without the files that it read."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from apwb.cases.case import Case
from apwb.cases.ends import SIDES
from apwb.cases.fields import sample
from apwb.cases.forcing import source_arguments
from apwb.cases.keys import entries
from apwb.io.profile_file import Profile
from apwb.physics.grid import Array
from apwb.schemes import scheme_names

if TYPE_CHECKING:
    import xarray as xr


def case_to_store(case: Case) -> tuple[dict[str, Any], dict[str, Any]]:
    tables: dict[str, Profile | Array] = {}
    keys = {key: _without_tables(value, key, case, tables) for key, value in case}
    arrays = {}
    for name, table in tables.items():
        dimension = f"{name}_{table.axis}" if isinstance(table, Profile) else f"{name}_point"
        values = table.values if isinstance(table, Profile) else table
        arrays[name] = (dimension,), values, name.rpartition("_")[2]
        if isinstance(table, Profile):
            arrays[dimension] = (dimension,), table.points, table.axis
    return keys, arrays


def unsaved_function(*_: Any) -> NoReturn:
    """Stands for a function of time or a kernel, which samples could not replace."""
    raise ValueError("was a Python function, which a file cannot hold; give it with case.replace")


def _without_tables(value: Any, name: str, case: Case, tables: dict[str, Profile | Array]) -> Any:
    """A key's value for JSON. Its tables go to `tables`, so that the file is whole."""
    if name == "boundary":
        ends = zip(SIDES, value, strict=True)
        return [_without_tables(end, f"{name}_{side}", case, tables) for side, end in ends]
    if isinstance(value, dict):
        return {k: _without_tables(each, f"{name}_{k}", case, tables) for k, each in value.items()}
    if callable(value):
        in_time = name.startswith("boundary") or (
            name == "source" and "t" in source_arguments(value)
        )
        if in_time or name == "interaction" or value is unsaved_function:
            return {"function": name}
        value = sample(value, case.grid, np.asarray)
    if isinstance(value, Profile | np.ndarray):
        tables[name] = value
        return {"file": value.file} if isinstance(value, Profile) else {"array": name}
    return value


def _with_tables(value: Any, name: str, data: "xr.Dataset") -> Any:
    if name == "boundary":
        ends = zip(SIDES, value, strict=True)
        return [_with_tables(end, f"{name}_{side}", data) for side, end in ends]
    if not isinstance(value, dict):
        return value
    parts = entries(value)
    if "function" in parts:
        return unsaved_function
    if "array" in parts:
        return data[name].values
    if "file" in parts:
        axis = "t" if f"{name}_t" in data else "x"
        return Profile(parts["file"], data[f"{name}_{axis}"].values, data[name].values, axis)
    return {key: _with_tables(each, f"{name}_{key}", data) for key, each in parts.items()}


def case_from_stored(stored: Mapping[str, Any], data: "xr.Dataset") -> Case:
    keys = {key: _with_tables(value, key, data) for key, value in entries(dict(stored)).items()}
    if keys["scheme"] in scheme_names():
        return Case(**keys)
    # A user's own scheme need not be registered for its results to open, and is never looked for.
    checked = Case(**keys | {"scheme": None})
    return Case.model_construct(None, **dict(checked) | {"scheme": str(keys["scheme"])})
