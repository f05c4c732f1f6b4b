"""A quantity as the user gives it, and its values on a grid."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from apwb.cases.formulas import parse_formula
from apwb.cases.keys import entries
from apwb.errors import unknown
from apwb.io.profile_file import Profile, is_fill_value, read_profile
from apwb.physics.grid import Array, Grid

Field: TypeAlias = float | str | Callable[..., Any] | Array | Profile
#: Supplies the values of a name in a formula.
Variables: TypeAlias = Callable[[str], Array]


class FileInFolder(NamedTuple):
    """A file's name as a case file has it, and the folder that it is relative to."""

    name: str
    folder: Path = Path()

    @property
    def path(self) -> Path:
        try:
            return self.folder / Path(self.name).expanduser()
        except RuntimeError:  # a name like ~draft.csv is nobody's home
            return self.folder / self.name


def as_field(given: Any, names: Collection[str] = ("x",)) -> Field:
    """Check a field's form, and take a private copy of its data. It may depend on `names`."""
    if callable(given):
        return given
    if type(given) in (int, float) and abs(given) < 1e30:  # the common case, kept quick
        return float(given)
    if isinstance(given, str):
        return _number_or_formula(given, names)
    if isinstance(given, Mapping | Profile):
        axes = [axis for axis in ("x", "t") if axis in names]
        profile = given if isinstance(given, Profile) else _profile(entries(given), axes)
        if profile.axis not in axes:
            raise ValueError(f"this table must be in {axes[0]}, not in {profile.axis}")
        return profile
    values = real_array(given)
    if values.ndim and "x" not in names:
        raise ValueError("must be a number, a formula in t, {file: ...} or a function")
    if values.ndim > 1:
        raise ValueError(f"an array must have one dimension, not shape {values.shape}")
    values.flags.writeable = False
    return values if values.ndim else float(values)


def as_fields(given: Mapping[str, Any], names: Collection[str]) -> dict[str, Field]:
    """Several fields under one key, like the coefficients of a friction law."""
    fields = {}
    for key, value in given.items():
        try:
            fields[key] = as_field(value, names)
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
    return fields


def is_tabulated(field: Field) -> bool:
    return isinstance(field, Profile | np.ndarray)


def sample(field: Field, grid: Grid, variable: Variables) -> Array:
    """Values at the centres, ghosts included."""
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
    return evaluate(field, x, variable)


def evaluate(field: Field, points: Array, variable: Variables) -> Array:
    """A number, a formula or a function of one argument, at `points`."""
    values: Any = field
    if isinstance(field, str):
        formula = parse_formula(field)
        values = formula({name: variable(name) for name in formula.variables})
    elif callable(field):
        values = call(field, points)
    filled = np.empty(points.shape)
    filled[...] = values
    return filled


def call(function: Callable[..., Any], points: Array, *others: float) -> Array:
    """What a user's function returns for an array: one value, or one for each point."""
    with np.errstate(all="ignore"):
        try:
            returned = function(points.copy(), *others)
        except (TypeError, ValueError):  # written for one number, with `math` or `if`
            try:
                returned = [function(point, *others) for point in points.tolist()]
            except TypeError as error:
                raise ValueError(f"the function failed: {error}") from error
    values = real_array(returned)
    if values.shape not in ((), points.shape):
        raise ValueError(
            f"the function returned shape {values.shape} for an argument of shape {points.shape}"
        )
    return values


def real_array(given: Any) -> Array:
    """A copy in floats. Values that are marked as missing are refused."""
    values = None
    with suppress(TypeError, ValueError, OverflowError):
        if given is not None and not isinstance(given, bool) and not np.iscomplexobj(given):
            values = np.array(given, dtype=float)
    if values is None:
        raise ValueError("must be a real number, a formula, {file: ...}, a function or an array")
    masked = given.mask if isinstance(given, np.ma.MaskedArray) else np.False_
    for missing, what in ((masked, "masked"), (is_fill_value(values), "a fill value")):
        if missing.any():
            which = f"the value at index {np.argmax(missing)}" if values.ndim else "the value"
            raise ValueError(f"{which} is {what}, so it is missing; put a number in its place")
    return values


def _number_or_formula(text: str, names: Collection[str]) -> float | str:
    if text.strip().lower().endswith((".csv", ".txt", ".dat", ".tsv")):
        raise ValueError(f"write a profile as {{file: {text[:60]}}}")
    try:
        number = float(text)
    except ValueError:
        parse_formula(text).allow_only(names)
        return text
    return float(real_array(number)) if abs(number) > 1e30 else number


def _profile(given: dict[str, Any], axes: list[str]) -> Profile:
    """`{file: ...}`, or the table itself, as `Case.model_dump` writes it."""
    known = ["values", *axes, "file"] if "values" in given else ["file", "column"]
    for key in given.keys() - known:
        raise ValueError(unknown("key", key, known))
    file = given.get("file")
    if "values" in given:
        axis = next((axis for axis in axes if axis in given), axes[0])
        points, values = real_array(given.get(axis, ())), real_array(given["values"])
        return Profile(str(file or "the table"), points, values, axis)
    if isinstance(file, str | Path):
        file = FileInFolder(str(file))
    if not isinstance(file, FileInFolder):
        raise ValueError("write a profile as {file: profile.csv}")
    column = str(given["column"]) if "column" in given else None
    return read_profile(file.path, column, axes, file.name)


def _interpolate(profile: Profile, grid: Grid) -> Array:
    x = profile.points
    slack = 1e-3 * grid.dx  # for cell centres that were written with few digits
    if x[0] > grid.x[0] + slack or x[-1] < grid.x[-1] - slack:
        raise ValueError(
            f"{profile.file} runs from x = {x[0]:g} to {x[-1]:g}, "
            f"which does not cover the domain [{grid.left:g}, {grid.right:g}]"
        )
    return _extend_linearly(x, profile.values, grid.x_with_ghosts)


def _extend_linearly(known_x: Array, known: Array, x: Array) -> Array:
    values = np.interp(x, known_x, known)
    with np.errstate(all="ignore"):
        for outside, end, inner in ((x < known_x[0], 0, 1), (x > known_x[-1], -1, -2)):
            slope = (known[inner] - known[end]) / (known_x[inner] - known_x[end])
            values[outside] = known[end] + slope * (x[outside] - known_x[end])
    return values
