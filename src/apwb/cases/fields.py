"""A quantity as the user gives it, and its values on a grid."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import numpy as np
import pydantic
from pydantic_core import core_schema

from apwb.cases.formulas import parse_formula
from apwb.cases.functions import call, real_array
from apwb.cases.keys import blaming, entries
from apwb.cases.rasters import Window, as_window, is_a_raster
from apwb.cases.scope import Scope
from apwb.cases.tables import Table, as_table, interpolated
from apwb.errors import CaseError
from apwb.io.profile import Profile
from apwb.physics.ends import sides
from apwb.physics.ghosts import layer
from apwb.physics.grid import Array, Grid

#: Marks a key that one of our validators checks, and pydantic leaves alone.
OURS = pydantic.GetPydanticSchema(lambda *_: core_schema.any_schema())
Field: TypeAlias = Annotated[float | str | Callable[..., Any] | Array | Table | Window, OURS]
#: Supplies the values of a name in a formula.
Variables: TypeAlias = Callable[[str], Array | float]

_TABLE_SUFFIXES = (".csv", ".txt", ".dat", ".tsv")
_RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".nc", ".xyz")


def as_field(given: Any, scope: Scope) -> Field:
    """Check a field's form, and take a private copy of its data."""
    if callable(given):
        return given
    if isinstance(given, str):
        return _number_or_formula(given, scope)
    grid = scope.grid
    over_the_mesh = scope.over_the_mesh
    if over_the_mesh and grid.ndim == 2 and is_a_raster(given):
        return as_window(given, grid)
    if isinstance(given, Window) or (grid.ndim == 1 and _names_a_raster(given)):
        raise ValueError("a raster can only give a field over a `domain` of two dimensions")
    if isinstance(given, Mapping | Profile):
        return _table(given if isinstance(given, Profile) else entries(given), scope)
    if getattr(given, "dims", None) == ("x", "y"):  # a DataArray without coordinates
        given = given.T
    values = real_array(given)
    if values.ndim and not over_the_mesh:
        raise ValueError("must be a number, a formula in t, {file: ...} or a function")
    if values.ndim not in (0, grid.ndim):
        count = "one dimension" if grid.ndim == 1 else "two dimensions, (ny, nx)"
        raise ValueError(f"an array must have {count}, not shape {values.shape}")
    values.flags.writeable = False
    return values if values.ndim else float(values)


def refuse_a_bare_file(given: Any) -> None:
    name = str(given).strip() if isinstance(given, str | Path) else ""
    if name.lower().removesuffix(".gz").endswith(_TABLE_SUFFIXES + _RASTER_SUFFIXES):
        raise ValueError(f"write a raster or a profile as {{file: {name[:60]}}}")


def is_tabulated(field: Field) -> bool:
    return isinstance(field, Table | Window | np.ndarray)


def sample(field: Field, grid: Grid, variable: Variables) -> Array:
    """Values at the centres, ghosts included, of any field but a raster.

    Where they do not vary along an axis, the result is a view that takes no memory for it.
    """
    if isinstance(field, np.ndarray):
        return _with_ghosts(field, grid)
    if isinstance(field, Table):
        values = interpolated(field.over(grid.axes[0]), grid.x_with_ghosts)
        return np.broadcast_to(values, grid.shape_with_ghosts)
    return evaluate(field, grid.points(ghosts=True), variable)


def evaluate(field: Field, points: Sequence[Array], variable: Variables) -> Array:
    """A number, a formula or a function of the coordinates, at `points`, as a read-only view."""
    values: Any = field
    if isinstance(field, str):
        formula = parse_formula(field)
        values = formula({name: variable(name) for name in formula.variables})
    elif callable(field):
        values = call(field, points)
    return np.broadcast_to(np.asarray(values, dtype=float), np.broadcast(*points).shape)


def extended(values: Array) -> Array:
    """The cells' values with a layer of ghosts that carries on their slope."""
    values = np.pad(values, 1)
    with np.errstate(all="ignore"):
        for side in sides(values.ndim):
            edge, inner = layer(values, side, 1), layer(values, side, 2)
            layer(values, side)[...] = edge + (edge - inner)
    return values


def _table(given: Mapping[str, Any] | Profile, scope: Scope) -> Table:
    axes = ["x"] * scope.over_the_mesh + ["t"] * ("t" in scope.names)
    try:
        return as_table(given, axes)
    except CaseError as error:
        from_a_file = isinstance(given, Mapping) and "values" not in given
        if from_a_file and axes == ["x"] and scope.grid.ndim == 2:  # more likely a faulty raster
            with blaming(f"as a profile in x, {error}\nas a raster"):
                as_window(given, scope.grid)
        raise


def _with_ghosts(array: Array, grid: Grid) -> Array:
    if array.shape == grid.shape_with_ghosts:
        return array
    if array.shape == grid.shape:
        return extended(array)
    if grid.ndim == 1:
        raise ValueError(
            f"the array has {len(array)} values, but needs {grid.cells}, one a cell, "
            f"or {grid.cells + 2} with the ghosts; a function of x suits every mesh"
        )
    raise ValueError(
        f"the array has shape {array.shape}, but needs (ny, nx) = {grid.shape}, or two more each "
        "way with the ghosts; a function of (x, y) or an xarray.DataArray suits every mesh"
    )


def _names_a_raster(given: Any) -> bool:
    file = entries(given).get("file") if isinstance(given, Mapping) else None
    return str(getattr(file, "name", file)).lower().endswith(_RASTER_SUFFIXES[:2])


def _number_or_formula(text: str, scope: Scope) -> float | str:
    refuse_a_bare_file(text)
    try:
        number = float(text)
    except ValueError:
        parse_formula(text).allow_only([*scope.names, *scope.constants])
        return text
    return float(real_array(number)) if abs(number) > 1e30 else number
