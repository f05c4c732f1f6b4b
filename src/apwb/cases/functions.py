"""Fields that come as Python functions or arrays."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from apwb.io.no_data import is_fill_value
from apwb.physics.grid import Array


def call(function: Callable[..., Any], points: Sequence[Array], *others: float) -> Array:
    """What a user's function returns for arrays of coordinates: one value, or one for each."""
    arguments = np.broadcast_arrays(*points)
    shape = arguments[0].shape
    with np.errstate(all="ignore"):
        try:
            returned = function(*(each.copy() for each in arguments), *others)
        except (TypeError, ValueError):  # written for one number, with `math` or `if`
            one_by_one = zip(*(each.ravel().tolist() for each in arguments), strict=True)
            try:
                returned = [function(*point, *others) for point in one_by_one]
            except TypeError as error:
                raise ValueError(f"the function failed: {error}") from error
            returned = real_array(returned).reshape(*shape, *np.shape(returned[0]))
    values = real_array(returned)
    if values.shape not in ((), shape):
        raise ValueError(
            f"the function returned shape {values.shape} for an argument of shape {shape}"
        )
    return values


def needed_parameters(function: Callable[..., Any]) -> list[str]:
    """The names of the arguments that have no default, and of one called t."""
    if isinstance(function, np.ufunc):
        return ["x", "y"][: function.nin]
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in function
        return []
    return [
        each.name
        for each in parameters
        if each.name == "t" or (each.default is each.empty and each.kind < each.VAR_POSITIONAL)
    ]


def real_array(given: Any) -> Array:
    """A copy in floats. Values that are marked as missing are refused."""
    values = None
    with suppress(TypeError, ValueError, OverflowError):
        if given is not None and not isinstance(given, bool) and not np.iscomplexobj(given):
            values = np.array(given, dtype=float, order="C")
    if values is None:
        raise ValueError("must be a real number, a formula, {file: ...}, a function or an array")
    masked = given.mask if isinstance(given, np.ma.MaskedArray) else np.False_
    for missing, what in ((masked, "masked"), (is_fill_value(values), "a fill value")):
        if missing.any():
            index = ", ".join(map(str, np.argwhere(missing)[0]))
            which = f"the value at index {index}" if values.ndim else "the value"
            raise ValueError(f"{which} is {what}, so it is missing; put a number in its place")
    return values
