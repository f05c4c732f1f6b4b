"""A potential, density or velocity as the user gives it, and its values on a grid."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from apwb.cases.formulas import Formula
from apwb.errors import unknown
from apwb.io.profile_file import read_profile
from apwb.physics.grid import Array, Grid


@dataclass(frozen=True, eq=False)
class Profile:
    """Values at ascending points, read from `file`."""

    file: str
    x: Array
    values: Array


Field: TypeAlias = float | str | Callable[[Array], Any] | Array | Profile


def as_field(given: Any, folder: Path) -> Field:
    """Check a field's form, and take a private copy of its data."""
    if isinstance(given, Profile) or callable(given):
        return given
    if isinstance(given, str):
        if given.strip().lower().endswith((".csv", ".txt", ".dat", ".tsv")):
            raise ValueError(f"write a profile as {{file: {given[:60]}}}")
        try:
            return float(given)
        except ValueError:
            Formula(given)
            return given
    if isinstance(given, Mapping):
        return _profile(given, folder)
    values = _real_array(given)
    if values.ndim > 1:
        raise ValueError(f"an array must have one dimension, not shape {values.shape}")
    values.flags.writeable = False
    return values if values.ndim else float(values)


def is_tabulated(field: Field) -> bool:
    return isinstance(field, Profile | np.ndarray)


def sample(field: Field, grid: Grid, variable: Callable[[str], Array]) -> Array:
    """Values at the centres, ghosts included. `variable` supplies the names in a formula."""
    x = grid.x_with_ghosts
    if isinstance(field, Profile):
        return _interpolate(field, grid)
    if isinstance(field, np.ndarray):
        if len(field) == grid.cells:
            return _extend_linearly(grid.x, field, x)
        if len(field) != grid.cells + 2:
            raise ValueError(
                f"the array has {len(field)} values, but needs {grid.cells}, one a cell, "
                f"or {grid.cells + 2} with the ghosts; a function of x suits every mesh"
            )
        return field.copy()
    values: Any = field
    if isinstance(field, str):
        formula = Formula(field)
        values = formula({name: variable(name) for name in formula.variables - {"pi"}})
    elif callable(field):
        values = _call(field, x)
    values = _real_array(values)
    if values.shape not in ((), x.shape):
        raise ValueError(f"the function returned shape {values.shape} for x of shape {x.shape}")
    return np.broadcast_to(values, x.shape).copy()


def _real_array(given: Any) -> Array:
    if given is not None and not isinstance(given, bool) and not np.iscomplexobj(given):
        try:
            return np.array(given, dtype=float)
        except (TypeError, ValueError, OverflowError):
            pass
    raise ValueError("must be a real number, a formula in x, {file: ...}, a function or an array")


def _profile(given: Mapping[Any, Any], folder: Path) -> Profile:
    entries = {str(key).strip().lower(): value for key, value in given.items()}
    for key in entries.keys() - {"file"}:
        if key.startswith("file:"):
            raise ValueError("put a space after the colon, as in {file: profile.csv}")
        raise ValueError(unknown("key", key, ["file"]))
    if not isinstance(entries.get("file"), str | Path):
        raise ValueError("write a profile as {file: profile.csv}")
    return Profile(str(entries["file"]), *read_profile(folder / Path(entries["file"]).expanduser()))


def _call(function: Callable[[Any], Any], x: Array) -> Any:
    with np.errstate(all="ignore"):
        try:
            return function(x.copy())
        except (TypeError, ValueError):  # written for one number, with `math` or `if`
            return [function(point) for point in x.tolist()]


def _interpolate(profile: Profile, grid: Grid) -> Array:
    slack = 1e-3 * grid.dx  # for cell centres that were written with few digits
    if profile.x[0] > grid.x[0] + slack or profile.x[-1] < grid.x[-1] - slack:
        raise ValueError(
            f"{profile.file} runs from x = {profile.x[0]:g} to {profile.x[-1]:g}, "
            f"which does not cover the domain [{grid.left:g}, {grid.right:g}]"
        )
    return _extend_linearly(profile.x, profile.values, grid.x_with_ghosts)


def _extend_linearly(known_x: Array, known: Array, x: Array) -> Array:
    values = np.interp(x, known_x, known)
    with np.errstate(all="ignore"):
        for outside, end, inner in ((x < known_x[0], 0, 1), (x > known_x[-1], -1, -2)):
            slope = (known[inner] - known[end]) / (known_x[inner] - known_x[end])
            values[outside] = known[end] + slope * (x[outside] - known_x[end])
    return values
