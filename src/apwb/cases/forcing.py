"""Fields that depend on time, as the Forcing that a scheme samples while it runs."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from apwb.cases.fields import Field, Variables, call, evaluate, sample
from apwb.cases.formulas import parse_formula
from apwb.errors import CaseError
from apwb.io.profile_file import Profile
from apwb.physics.forcing import Drive, Forcing
from apwb.physics.grid import Array, Grid
from apwb.physics.model import Equations

#: The start and the end of a run.
Span = tuple[float, float]
#: A source's switches that also depend on x are watched in this many cells.
WATCHED_CELLS = 9


def drive(given: Mapping[str, Field], side: str, z: float, model: Equations, span: Span) -> Drive:
    """What is given at an end face whose height is `z`."""
    flux = density = None
    for name, field in given.items():
        key = f"boundary: {side} end: {name}"
        lowest = -np.inf if name in ("flux", "level") else 0.0
        forcing = _checked(_in_time(field, key, span), key, span, lowest)
        if name == "flux":
            flux = forcing
        elif name == "level":
            density = _depth_below(forcing, z)
        elif name == "pressure":
            density = _density_at(forcing, model, key, span)
        else:
            density = forcing
    return Drive(flux, density)


def source(field: Field, grid: Grid, variable: Variables, span: Span) -> Forcing:
    arguments = source_arguments(field)
    if "t" not in arguments:
        values = sample(field, grid, variable)[1:-1]
        forcing = Forcing(lambda times: np.tile(values, (len(times), 1)), steady=True)
    elif arguments == {"t"}:
        uniform = _in_time(field, "source", span)
        forcing = uniform._replace(at=lambda t: np.repeat(uniform.at(t)[:, None], grid.cells, 1))
    elif callable(field):
        forcing = Forcing(partial(_function_in_space_and_time, field, grid.x))
    else:
        in_space = {name: variable(name)[1:-1] for name in arguments - {"t"}}
        forcing = _formula_in_space_and_time(str(field), in_space, grid.cells)
    return _checked(forcing, "source", span, x=grid.x)


def source_arguments(field: Field) -> set[str]:
    """What a source depends on. A function takes (x, t), or x alone, or just one named t."""
    if isinstance(field, str):
        return set(parse_formula(field).variables)
    if isinstance(field, Profile):
        return {field.axis}
    if not callable(field) or isinstance(field, np.ufunc):
        return {"x"}
    try:
        parameters = inspect.signature(field).parameters.values()
    except ValueError:  # a built-in function
        return {"x"}
    needed = [
        each.name
        for each in parameters
        if each.name == "t" or (each.default is each.empty and each.kind < each.VAR_POSITIONAL)
    ]
    if needed[:2] == ["t", "x"]:
        raise ValueError("the function must take (x, t), in that order")
    return {"x", "t"} if len(needed) > 1 else {"t"} if needed == ["t"] else {"x"}


def _in_time(field: Field, key: str, span: Span) -> Forcing:
    """One value at each time."""
    if isinstance(field, Profile):
        _require_cover(field, key, span)
        return Forcing(lambda t: np.interp(t, field.points, field.values), knots=field.points)
    forcing = Forcing(lambda t: evaluate(field, t, lambda _: t), steady=not callable(field))
    if isinstance(field, str) and (formula := parse_formula(field)).variables:
        return Forcing(forcing.at, switches=lambda t: formula.switches({"t": t[:, None]}))
    return forcing


def _require_cover(table: Profile, key: str, span: Span) -> None:
    (start, end), first, last = span, table.points[0], table.points[-1]
    slack = 1e-12 * end
    if first > start + slack:
        raise CaseError(
            f"{key}: {table.file} starts at t = {first:.12g}, after the run does; "
            f"add a row at t = {start:.12g}"
        )
    if last < end - slack:
        raise CaseError(
            f"{key}: {table.file} ends at t = {last:.12g}, before t_end = {end:.12g}; add a row "
            f"at t_end, or write `t_end: {last:.12g}`. Its times must be in the unit of t_end"
        )


def _function_in_space_and_time(function: Callable[..., Array], x: Array, times: Array) -> Array:
    values = np.empty((len(times), len(x)))
    for row, t in zip(values, times.tolist(), strict=True):
        row[:] = call(function, x, t)
    return values


def _formula_in_space_and_time(text: str, in_space: Mapping[str, Array], cells: int) -> Forcing:
    formula = parse_formula(text)
    chosen = np.linspace(0, cells - 1, WATCHED_CELLS).astype(int)
    watched = {name: values[chosen] for name, values in in_space.items()}
    return Forcing(
        lambda t: formula({**in_space, "t": t[:, None]}),
        switches=lambda t: formula.switches({**watched, "t": t[:, None]}),
    )


def _depth_below(level: Forcing, z: float) -> Forcing:
    return level._replace(
        at=lambda t: np.maximum(level.at(t) - z, 0.0),
        switches=lambda t: np.column_stack((level.switches(t), level.at(t) - z)),
    )


def _density_at(pressure: Forcing, model: Equations, key: str, span: Span) -> Forcing:
    def at(times: Array) -> Array:
        with np.errstate(over="ignore"):
            return (pressure.at(times) / model.k) ** (1 / model.gamma)

    return _checked(pressure._replace(at=at), key, span)


def _checked(
    forcing: Forcing, key: str, span: Span, lowest: float = -np.inf, x: Array | None = None
) -> Forcing:
    """The forcing, which now refuses a bad value whenever it meets one."""

    def at(times: Array) -> Array:
        times = np.asarray(times, dtype=float)
        try:
            values = forcing.at(times)
        except CaseError:
            raise
        except ValueError as error:
            raise CaseError(f"{key}: {error}") from error
        sound = np.isfinite(values) & (values >= lowest)
        if sound.all():
            return values
        first = np.unravel_index(np.argmin(sound), sound.shape)
        place = "" if x is None else f", x = {x[first[1]]:g}"
        what = "negative" if np.isfinite(values[first]) else "not finite"
        raise CaseError(f"{key}: {what} at t = {times[first[0]]:g}{place}")

    # What can be known before the run is refused before it.
    knots = forcing.knots if x is None else np.empty(0)
    at(np.r_[span[0], knots[(knots > span[0]) & (knots < span[1])], span[1]])
    return forcing._replace(at=at)
