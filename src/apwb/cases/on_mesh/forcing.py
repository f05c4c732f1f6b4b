"""Fields that depend on time, as the Forcing that a scheme samples while it runs."""

import ast
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from apwb.cases.fields import Field, evaluate
from apwb.cases.formula_parts import names_in, separated, switches
from apwb.cases.formulas import Values, parse_formula, value_of
from apwb.cases.functions import call, needed_parameters
from apwb.cases.keys import blaming
from apwb.cases.on_mesh.cell_means import cell_means, fixed_nodes, marks_of
from apwb.cases.on_mesh.sampler import Sampler
from apwb.cases.tables import Table
from apwb.errors import CaseError
from apwb.physics.forcing import Forcing, Source, constant
from apwb.physics.grid import Array, Axis, lying_along

#: Switches that also depend on the place are watched at so many places along each axis.
_WATCHED = 9


class Region(NamedTuple):
    """The cells that something acts on: those of the mesh, or those along a side."""

    names: tuple[str, ...]
    axes: tuple[Axis, ...]
    #: What else a formula may name: numbers, and arrays with a value for each cell.
    known: Values

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.cells for axis in reversed(self.axes))

    @property
    def numbers(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.known.items() if not np.ndim(value)}

    def variables(self, *points: Array) -> dict[str, Any]:
        """The values of all names at some points. A field has the value of the point's cell."""
        named: dict[str, Any] = {**self.known, **dict(zip(self.names, points, strict=True))}
        if fields := self.known.keys() - self.numbers.keys():
            cells = [
                ((each - axis.low) / axis.width).astype(int).clip(0, axis.cells - 1)
                for each, axis in zip(points, self.axes, strict=True)
            ]
            named |= {name: named[name][tuple(cells[::-1])] for name in fields}
        return named

    def marks(self, tree: ast.expr | None = None) -> list[Array]:
        return [
            np.empty(0) if tree is None else marks_of(tree, name, axis, self.numbers)
            for name, axis in zip(self.names, self.axes, strict=True)
        ]


def dependence(field: Field, names: Sequence[str]) -> tuple[bool, bool]:
    """Whether a field depends on the place, whose coordinates are `names`, and whether on time.

    A function takes the coordinates and then t, or the coordinates alone, or just one named t.
    """
    if isinstance(field, Table):
        return field.axis != "t", field.axis == "t"
    if not callable(field):
        return not isinstance(field, float), False
    needed = needed_parameters(field)
    if "t" in needed[:-1] and needed[-1] in names:
        raise ValueError(f"the function must take ({', '.join(names)}, t), in that order")
    return needed != ["t"], needed == ["t"] or len(needed) > len(names)


def in_time(sampler: Sampler, key: str, field: Field, known: Values) -> Forcing:
    """One value at each time."""
    if isinstance(field, Table):
        sampler.note(key, field)
        with blaming(key):
            series = field.during(sampler.span, sampler.epoch)
        return Forcing(lambda t: np.interp(t, series.points, series.values), knots=series.points)
    if isinstance(field, str):
        return _tree_in_time(parse_formula(field).tree, known)
    return Forcing(lambda t: evaluate(field, [t], lambda _: t).copy(), steady=not callable(field))


def over_cells(sampler: Sampler, key: str, field: Field, region: Region) -> list[Source]:
    """A number, a formula, a function or a series, as a sum of cell means times rates."""
    everywhere = np.broadcast_to(1.0, region.shape)
    if isinstance(field, str):
        tree = parse_formula(field).tree
        spatial = {*region.names, *region.known} - region.numbers.keys()
        if (terms := separated(tree, spatial)) is None:
            return [Source(everywhere, _moving_formula(tree, region))]
        return [
            Source(_means_of(pattern, region), _tree_in_time(rate, region.numbers))
            for pattern, rate in terms
        ]
    of_place, of_time = dependence(field, region.names)
    if not of_place:
        return [Source(everywhere, in_time(sampler, key, field, region.numbers))]
    assert callable(field)
    if of_time:
        return [Source(everywhere, _moving_function(field, region, sampler.span[0]))]
    try:
        pattern = cell_means(lambda *p: evaluate(field, p, np.asarray), region.axes, region.marks())
    except ValueError:  # a function may be made for the mesh's own points alone
        centres = [lying_along(k, axis.centres_with_ghosts) for k, axis in enumerate(region.axes)]
        pattern = evaluate(field, centres, np.asarray)[(slice(1, -1),) * len(centres)]
    return [Source(pattern, constant(1.0))]


def at_centres(field: Field, region: Region) -> Forcing:
    """A formula or a function of the place along a side and of t, at each cell's centre."""
    centres = region.axes[0].centres
    if callable(field):
        with_time = dependence(field, region.names)[1]
        return Forcing(
            _each_time(lambda t: call(field, [centres], *[t] * with_time), region),
            steady=not with_time,
        )
    tree, variables = parse_formula(str(field)).tree, region.variables(centres)
    return Forcing(
        lambda t: value_of(tree, {**variables, "t": t[:, None]}) + np.zeros((len(t), 1)),
        steady="t" not in names_in(tree),
        switches=_switches(tree, _watched(region)),
    )


def checked(
    forcing: Forcing,
    key: str,
    sampler: Sampler,
    lowest: float = -np.inf,
    place: Callable[[int], str] | None = None,
) -> Forcing:
    """The forcing, which now refuses a bad value whenever it meets one. `place` names a cell."""

    def at(times: Array) -> Array:
        times = np.asarray(times, dtype=float)
        with blaming(key):
            values = forcing.at(times)
        sound = np.isfinite(values) & (values >= lowest)
        if sound.all():
            return values
        first = int(np.argmin(sound))
        row, cell = divmod(first, sound[0].size)
        where = f", {place(cell)}" if place and values.ndim > 1 else ""
        what = "negative" if np.isfinite(values.flat[first]) else "not finite"
        raise CaseError(f"{key}: {what} at t = {times[row]:g}{where}")

    # What can be known before the run is refused before it.
    (start, end), knots = sampler.span, forcing.knots
    at(np.r_[start, knots[(knots > start) & (knots < end)], end])
    return forcing._replace(at=at)


def _tree_in_time(tree: ast.expr, numbers: Values) -> Forcing:
    return Forcing(
        lambda t: value_of(tree, {**numbers, "t": t}) + np.zeros(len(t)),
        steady="t" not in names_in(tree),
        switches=_switches(tree, numbers),
    )


def _switches(tree: ast.expr, variables: Values) -> Callable[[Array], Array]:
    """Columns that change sign where a formula may jump, bend or peak in time."""
    trees = switches(tree, "t")

    def columns(times: Array) -> Array:
        named = {**variables, "t": times[:, None]}
        return np.nan_to_num(
            np.hstack([times[:, None][:, :0], *(value_of(s, named) for s in trees)])
        )

    return columns


def _watched(region: Region) -> dict[str, Any]:
    chosen = (a.centres[np.linspace(0, a.cells - 1, _WATCHED).astype(int)] for a in region.axes)
    return region.variables(*(each.ravel() for each in np.meshgrid(*chosen)))


def _means_of(tree: ast.expr, region: Region) -> Array:
    if names_in(tree).isdisjoint(region.names):  # the same all over each cell
        return np.broadcast_to(value_of(tree, region.known), region.shape)

    def pattern(*points: Array) -> Array:
        return value_of(tree, region.variables(*points))

    return cell_means(pattern, region.axes, region.marks(tree))


def _moving_formula(tree: ast.expr, region: Region) -> Forcing:
    nodes = fixed_nodes(region.axes, region.marks(tree))
    variables, shape = region.variables(*nodes.points), _shape_of(nodes.points)
    batch = max(1, 2**20 // int(np.prod(shape)))

    def at(times: Array) -> Array:
        values = np.empty((len(times), *region.shape))
        for first in range(0, len(times), batch):
            t = times[first : first + batch].reshape(-1, *[1] * len(shape))
            at_nodes = np.broadcast_to(value_of(tree, {**variables, "t": t}), (len(t), *shape))
            values[first : first + batch] = nodes.means(at_nodes)
        return values

    return Forcing(at, switches=_switches(tree, _watched(region)))


def _moving_function(function: Callable[..., Any], region: Region, start: float) -> Forcing:
    nodes = fixed_nodes(region.axes, region.marks())
    shape = _shape_of(nodes.points)

    def means(t: float) -> Array:
        return nodes.means(np.broadcast_to(call(function, nodes.points, t), shape))

    try:
        means(start)
    except ValueError:  # a function may be made for the mesh's own points alone
        centres = [lying_along(k, axis.centres) for k, axis in enumerate(region.axes)]
        return Forcing(_each_time(lambda t: call(function, centres, t), region))
    return Forcing(_each_time(means, region))


def _shape_of(points: Sequence[Array]) -> tuple[int, ...]:
    return np.broadcast_shapes(*(each.shape for each in points))


def _each_time(function: Callable[[float], Array], region: Region) -> Callable[[Array], Array]:
    def at(times: Array) -> Array:
        values = np.empty((len(times), *region.shape))
        for row, t in zip(values, times.tolist(), strict=True):
            row[...] = function(t)
        return values

    return at
