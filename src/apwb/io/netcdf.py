"""A solution as an xarray Dataset, and back. docs/results.md describes the format."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.fields import sample
from apwb.errors import CaseError
from apwb.io.profile_file import Profile
from apwb.physics.grid import Array
from apwb.schemes import scheme_names
from apwb.solution import Snapshot, Solution, Totals

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
FIELD_KEYS = ("potential", "density", "velocity")


def to_dataset(solution: Solution) -> "xr.Dataset":
    import xarray as xr  # slow to import, and most runs never need it

    times, rho, q = zip(*solution.snapshots, strict=True)
    history_t, steps, mass, energy = map(np.array, zip(*solution.totals, strict=True))
    keys, tables = _describe(solution.case)
    return xr.Dataset(
        {
            "rho": (("t", "x"), np.array(rho), {"long_name": "density"}),
            "q": (("t", "x"), np.array(q), {"long_name": "momentum"}),
            "steps": ("history_t", steps),
            "mass": ("history_t", mass),
            "free_energy": ("history_t", energy),
            **tables,
        },
        coords={"t": list(times), "x": solution.x, "history_t": history_t},
        attrs={
            "case": json.dumps(keys),
            "warnings": json.dumps(solution.warnings),
            "apwb_version": version("apwb-euler"),
            "format_version": FORMAT_VERSION,
        },
    )


def load_solution(path: str | Path) -> Solution:
    """Read a `.nc` file that `Solution.save` or `apwb run` wrote."""
    import xarray as xr

    try:
        data = xr.load_dataset(path, engine="h5netcdf")
        if data.attrs["format_version"] > FORMAT_VERSION:
            raise CaseError(f"{path} was written by a newer apwb, {data.attrs['apwb_version']}")
        case = _rebuild(json.loads(data.attrs["case"]), data)
        snapshots = map(Snapshot, data["t"].values.tolist(), data["rho"].values, data["q"].values)
        columns = (data[name].values.tolist() for name in ("history_t", *Totals._fields[1:]))
        warnings = tuple(json.loads(data.attrs["warnings"]))
        return Solution(case, tuple(snapshots), tuple(map(Totals, *columns)), warnings)
    except (OSError, KeyError, ValueError) as error:
        raise CaseError(f"cannot read {path} as a .nc result of apwb: {error}") from None


def _describe(case: Case) -> tuple[dict[str, Any], dict[str, tuple[str, Array]]]:
    """The case's keys, with tables and functions stored beside them so that the file is whole."""
    keys, tables = dict(case), {}
    for key in FIELD_KEYS:
        field = keys[key]
        if isinstance(field, Profile):
            keys[key] = {"file": field.file}
            tables[f"{key}_x"] = (f"{key}_point", field.points)
            tables[key] = (f"{key}_point", field.values)
        elif not isinstance(field, str | float):
            keys[key] = {"array": key}
            values = sample(field, case.grid, np.asarray) if callable(field) else field
            tables[key] = (f"{key}_point", values)
    return keys, tables


def _rebuild(keys: dict[str, Any], data: "xr.Dataset") -> Case:
    for key in FIELD_KEYS:
        if isinstance(keys[key], dict):
            file, values = keys[key].get("file"), data[key].values
            keys[key] = Profile(file, data[f"{key}_x"].values, values) if file else values
    if keys["scheme"] in scheme_names():
        return Case(**keys)
    # A user's own scheme need not be registered for its results to open.
    return Case.model_construct(
        **dict(Case(**keys | {"scheme": "ap-wb"})) | {"scheme": keys["scheme"]}
    )
