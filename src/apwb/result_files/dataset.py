"""A run as an xarray Dataset, and back. docs/cases.md describes the format."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from apwb.cases.case import Case
from apwb.cases.ends import SIDES
from apwb.cases.fields import sample
from apwb.cases.forcing import source_arguments
from apwb.cases.keys import PAPER, entries
from apwb.cases.units import describe
from apwb.io.profile_file import Profile
from apwb.physics.grid import Array
from apwb.result import Result, Snapshot, Totals
from apwb.schemes import scheme_names
from apwb.version import __version__

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 2
_STATE = "state_"


def to_dataset(result: Result) -> "xr.Dataset":
    import xarray as xr  # slow to import, and most runs never need it

    case = result.case

    def variable(dimensions: Any, values: Any, quantity: str, about: str = "") -> "xr.Variable":
        name, units = describe(quantity, case.vocabulary)
        attributes = {"long_name": about or name} | ({"units": units} if units else {})
        has_gaps = quantity.startswith("mass_in") and np.isnan(values).any()
        return xr.Variable(
            dimensions, values, attributes, {"_FillValue": np.nan if has_gaps else None}
        )

    times, rho, q = map(np.array, zip(*result.snapshots, strict=True))
    history = result.history_columns()
    coordinates = {
        "t": variable("t", times, "t"),
        "x": variable("x", result.x, "x"),
        "history_t": variable("history_t", history.pop("t"), "t"),
    }
    data = {"rho": variable(("t", "x"), rho, "rho"), "q": variable(("t", "x"), q, "q")}
    data |= {name: variable("history_t", values, name) for name, values in history.items()}
    if case.vocabulary != PAPER:
        data["z"] = variable("x", result.z, "z")
    if result.origin:
        for name, values in result.origin._asdict().items():
            dimensions, about = ("x",) * (name != "t"), f"{name} at the start of this continued run"
            data[f"origin_{name}"] = variable(dimensions, values, name, about)

    tables: dict[str, Profile | Array] = {}
    keys = {key: _without_tables(value, key, case, tables) for key, value in case}
    for name, table in tables.items():
        dimension, about = f"{name}_point", f"the case's {name.replace('_', ' ')}"
        values = table.values if isinstance(table, Profile) else table
        data[name] = variable(dimension, values, name.rpartition("_")[2], about)
        if isinstance(table, Profile):
            data[f"{name}_{table.axis}"] = variable(dimension, table.points, table.axis)
    for name, values in _storable(result.scheme_state).items():
        about = f"{name}, which the scheme needs to continue"
        data[_STATE + name] = variable(f"{_STATE}{name}_index", values, "state", about)

    attributes = {
        "Conventions": "CF-1.11",
        "title": f"One-dimensional flow (model: {case.vocabulary}), solved by {case.scheme}",
        "source": f"apwb {__version__}",
        "case": json.dumps(keys),
        "warnings": json.dumps(result.warnings),
        "apwb_version": __version__,
        "format_version": FORMAT_VERSION,
    }
    return xr.Dataset(data, coordinates, attributes)


def from_dataset(data: "xr.Dataset") -> Result:
    """Format 2 only adds to format 1, so both are read alike."""
    if data.attrs["format_version"] > FORMAT_VERSION:
        raise ValueError(f"it was written by a newer apwb, {data.attrs['apwb_version']}")
    case = _case(json.loads(data.attrs["case"]), data)
    times, rho, q = data["t"].values.tolist(), data["rho"].values, data["q"].values
    if not (times and rho.shape == q.shape == (len(times), case.cells)):
        raise ValueError(f"rho and q must have a row for each t, of {case.cells} cells")
    names = ["history_t", *Totals._fields[1:4], *(n for n in Totals._fields[4:] if n in data)]
    rows = zip(*(data[name].values.tolist() for name in names), strict=True)
    totals = [Totals(*row[:4] if np.isnan(row[4:]).any() else row) for row in rows]
    state = {
        str(name).removeprefix(_STATE): values.values
        for name, values in data.data_vars.items()
        if str(name).startswith(_STATE) and times[-1] == case.t_end  # it is the last snapshot's
    }
    origin = None
    if "origin_t" in data:
        origin = Snapshot(
            float(data["origin_t"]), data["origin_rho"].values, data["origin_q"].values
        )
    snapshots = tuple(map(Snapshot, times, rho, q))
    warnings = tuple(json.loads(data.attrs["warnings"]))
    return Result(case, snapshots, tuple(totals), warnings, state or None, origin)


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


def _case(stored: Mapping[str, Any], data: "xr.Dataset") -> Case:
    keys = {key: _with_tables(value, key, data) for key, value in entries(dict(stored)).items()}
    if keys["scheme"] in scheme_names():
        return Case(**keys)
    # A user's own scheme need not be registered for its results to open, and is never looked for.
    checked = Case(**keys | {"scheme": None})
    return Case.model_construct(None, **dict(checked) | {"scheme": str(keys["scheme"])})


def _storable(state: Any) -> dict[str, Array]:
    """A scheme's state, if it has the one form that a file holds."""
    fits = isinstance(state, dict) and all(
        isinstance(name, str)
        and name.isidentifier()
        and isinstance(values, np.ndarray)
        and (values.ndim, values.dtype.kind) == (1, "f")
        for name, values in state.items()
    )
    return state if fits else {}
