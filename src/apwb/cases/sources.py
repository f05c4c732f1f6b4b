"""The key `source`: a field, a discharge at a point or over an area, or a list of them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NotRequired, TypeAlias, TypedDict, cast

import numpy as np

from apwb.cases.fields import Field, as_field, sample
from apwb.cases.formulas import parse_formula
from apwb.cases.keys import allow_only, blaming, entries, read_keys
from apwb.cases.mesh import Place, as_place
from apwb.cases.on_mesh.cell_means import cell_means
from apwb.cases.on_mesh.forcing import Region, checked, dependence, in_time, over_cells
from apwb.cases.on_mesh.sampler import Sampler, compact, spread
from apwb.cases.rasters import Window
from apwb.cases.scalars import as_number
from apwb.cases.scope import Scope
from apwb.cases.tables import Table, interpolated
from apwb.physics.forcing import Source, constant
from apwb.physics.ghosts import inside
from apwb.physics.grid import Array


class Discharge(TypedDict):
    """A volume or mass per time, `at` a point or shared `over` the cells as a field weighs them."""

    discharge: Field
    at: NotRequired[Place]
    over: NotRequired[Field]
    #: In one dimension, whose equations are per unit width.
    width: NotRequired[float]


Sources: TypeAlias = Field | Discharge | tuple[Field | Discharge, ...]


def as_sources(given: Any, scope: Scope, terrain: str) -> Sources:
    if isinstance(given, list | tuple) and not _is_an_array(given):
        return tuple(_as_source(each, scope, terrain) for each in given)
    return _as_source(given, scope, terrain)


def as_width(given: Any) -> float:
    if (width := as_number(given)) <= 0:
        raise ValueError(f"must be greater than 0, not {width:g}")
    return width


def require_width(given: Mapping[str, Any], ndim: int) -> None:
    """A discharge is for the whole channel, and the equations of one dimension for a unit width."""
    if ndim == 1 and "discharge" in given and "width" not in given:
        raise ValueError(
            "in one dimension a `discharge` needs the channel's `width` beside it, or a pipe's "
            "cross-section; write `width: 1` if it is per unit width already"
        )
    if "width" in given and (ndim == 2 or "discharge" not in given):
        raise ValueError("`width` goes only with a `discharge` in one dimension")


def sample_sources(sampler: Sampler, given: Sources, terrain: str) -> tuple[Source, ...]:
    grid, sources = sampler.grid, []
    with blaming("source"):
        for each in given if isinstance(given, tuple) else (given,):
            if isinstance(each, dict):
                sources.append(_discharge(sampler, each, terrain))
            else:
                found = _terms(sampler, each, terrain)
                sources += [Source(_in_open_cells(sampler, p), rate) for p, rate in found]
    return tuple(
        Source(spread(pattern, grid.shape), checked(rate, "source", sampler, place=grid.place))
        for pattern, rate in sources
    )


def _is_an_array(items: Any) -> bool:
    with suppress(TypeError, ValueError):
        return np.array(items, dtype=float).size > 0
    return False


def _as_source(given: Any, scope: Scope, terrain: str) -> Field | Discharge:
    keys = entries(given) if isinstance(given, Mapping) else {}
    if keys.keys().isdisjoint(Discharge.__annotations__):
        return as_field(given, scope.in_space("t", terrain))
    allow_only(keys, Discharge.__annotations__)
    if "discharge" not in keys or ("at" in keys) == ("over" in keys):
        raise ValueError("write {discharge: Q, at: PLACE}, or {discharge: Q, over: FIELD}")
    require_width(keys, scope.grid.ndim)
    readers = {
        "discharge": lambda value: as_field(value, scope.of("t")),
        "at": lambda value: as_place(value, scope.grid),
        "over": lambda value: as_field(value, scope.in_space(terrain)),
        "width": as_width,
    }
    return cast(Discharge, read_keys(keys, readers))


def _terms(sampler: Sampler, field: Field, terrain: str) -> list[Source]:
    grid = sampler.grid
    if isinstance(field, Window):
        pattern = sampler.resample("source", field, conserving=True)
    elif isinstance(field, np.ndarray):
        pattern = inside(sample(field, grid, sampler.variable))
    elif isinstance(field, Table) and field.axis == "x":
        sampler.note("source", field)
        profile = field.over(grid.axes[0])
        means = cell_means(lambda x: interpolated(profile, x), grid.axes[:1], [profile.points])
        pattern = np.broadcast_to(means, grid.shape)
    else:
        known: dict[str, Any] = dict(sampler.constants)
        if isinstance(field, str) and terrain in parse_formula(field).variables:
            known[terrain] = inside(np.asarray(sampler.variable(terrain)))
        return over_cells(sampler, "source", field, Region(grid.names, grid.axes, known))
    return [Source(pattern, constant(1.0))]


def _in_open_cells(sampler: Sampler, pattern: Array, warn: bool = True) -> Array:
    grid, solid = sampler.grid, sampler.solid
    if solid is not None:
        size = np.abs(np.nan_to_num(pattern, posinf=0.0, neginf=0.0))
        if warn and (lost := size[solid].sum()) > 1e-6 * size.sum():
            place = grid.place(np.argmax(size * solid))
            doubt = f"{100 * lost / size.sum():.3g} % of it falls in solid cells, as at {place}"
            sampler.warn("source", [f"{doubt}, and is not added"])
        pattern = np.where(solid, 0.0, pattern)
    if not np.isfinite(compact(pattern)).all():
        raise ValueError(f"not finite at {grid.place(np.argmin(np.isfinite(pattern)))}")
    return pattern


def _discharge(sampler: Sampler, given: Discharge, terrain: str) -> Source:
    grid = sampler.grid
    if "at" in given:
        weights = _at_a_point(sampler, np.atleast_1d(given["at"]))
    else:
        with blaming("over"):
            if dependence(given["over"], grid.names)[1]:
                raise ValueError("cannot depend on time; only the discharge can")
            terms = _terms(sampler, given["over"], terrain)
            weights = _in_open_cells(sampler, terms[0].at(np.zeros(1))[0], warn=False)
            if weights.min() < 0 or not weights.any():
                raise ValueError("must be positive in some open cell, and negative in none")
    rate = in_time(sampler, "source: discharge", given["discharge"], sampler.constants)
    return Source(weights / (weights.sum() * grid.cell_volume * given.get("width", 1.0)), rate)


def _at_a_point(sampler: Sampler, point: Array) -> Array:
    """1 in the nearest open cell, or in all that are as near: a face parts a source evenly."""
    grid = sampler.grid
    apart = [np.abs(centres - at) for centres, at in zip(grid.points(), point, strict=True)]
    distance = np.sqrt(sum(each**2 for each in apart))
    slack = 1e-6 * min(grid.spacing)
    if sampler.solid is not None:
        nearest, distance = distance.min(), np.where(sampler.solid, np.inf, distance)
        if distance.min() > nearest + slack:
            doubt = (
                f"{grid.in_words(tuple(point))} is in a solid cell, so the discharge enters the "
                f"nearest open one, at {grid.place(np.argmin(distance))}"
            )
            sampler.warn("source", [doubt])
    return (distance <= distance.min() + slack).astype(float)
