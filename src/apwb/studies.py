"""Several runs of one case: by different schemes, or on finer and finer meshes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.sampling import discretise
from apwb.cases.variables import STATE
from apwb.errors import CaseError, SolverError
from apwb.physics.grid import Array
from apwb.physics.norms import error_norm
from apwb.schemes.base import Scheme
from apwb.solution import Show, Solution
from apwb.solver import solve, with_scheme

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Exact = Callable[..., Any]
Mesh = int | tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Comparison:
    """The solution of each scheme that finished, and the error message of each that did not."""

    #: Each `Solution`, by the name of its scheme.
    solutions: Mapping[str, Solution]
    #: Each error message, likewise.
    failures: Mapping[str, str] = field(default_factory=dict)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each scheme, with its L1 distance from the first one that finished."""
        import pandas as pd

        first = next(iter(self.solutions.values()))
        rows: list[dict[str, Any]] = [
            {
                "scheme": name,
                **solution.summary(),
                **{
                    f"distance_{each}": _distance(
                        first, getattr(solution, each) - getattr(first, each)
                    )
                    for each in STATE
                },
            }
            for name, solution in self.solutions.items()
        ]
        rows += [{"scheme": name, "failure": why} for name, why in self.failures.items()]
        return pd.DataFrame(rows).astype({"steps": "Int64"})

    def plot(self, *, show: Show = None) -> "Figure":
        """The final state of every scheme that finished. `show` is as in `Solution.plot`."""
        from apwb.plotting.states import plot_together  # Matplotlib is slow to import

        return plot_together(self.solutions, show)

    def __repr__(self) -> str:
        return self.table.to_string(index=False, na_rep="")


def compare(
    case: Case, schemes: Iterable[str | type[Scheme]], *, progress: bool = False
) -> Comparison:
    """Run a case with each scheme, for a `Comparison`. A failure is recorded, unless all fail."""
    if isinstance(schemes, str):
        schemes = schemes.split(",")
    given = list(schemes) if isinstance(schemes, Iterable) else [schemes]
    cases = [with_scheme(case, scheme) for scheme in given]
    classes = {scheme for scheme in given if isinstance(scheme, type)}
    if len({scheme.__name__ for scheme in classes}) < len(classes):
        raise CaseError("schemes: two classes share a name; apwb.register_scheme gives another")
    if not cases:
        raise CaseError("schemes: name one at least")
    discretise(case)  # a fault in the case itself is not a scheme's failure
    solutions, errors = {}, {}
    for each in cases:
        try:
            solutions[each.scheme] = solve(each, progress=progress)
        except (CaseError, SolverError) as error:
            errors[each.scheme] = error
    if not solutions:
        raise errors[cases[0].scheme]
    return Comparison(solutions, {name: str(error) for name, error in errors.items()})


def convergence(
    case: Case,
    cells: Iterable[Mesh] | None = None,
    exact: Exact | None = None,
    *,
    scheme: str | type[Scheme] | None = None,
    norm: str = "l1",
    progress: bool = False,
) -> "pd.DataFrame":
    """A table of errors at `t_end` and of observed orders, with a row for each mesh.

    Args:
        cells: the meshes; by default the case's own and three doublings of it, or two in a plane.
            There a mesh is a pair, or the cells along x, with those along y in proportion.
        exact: `exact(x, t)` or `exact(x, y, t)` returns ρ, or the pair (ρ, q). Without it each
            mesh is measured against the next, so the finest has no row, and all must grow by
            one whole factor.
        scheme: a name or a subclass of `Scheme`, to use in place of `case.scheme`.
        norm: "l1", "l2" or "max".

    A fixed `dt` is refined in proportion to Δx.
    """
    import pandas as pd

    error_norm(0, 0, 1, norm)  # refuse a wrong name before the runs
    cases = _refinements(with_scheme(case, scheme), cells, nested=exact is None)
    solutions = [solve(each, progress=progress, history=False) for each in cases]
    if exact is None:
        references = [_restricted(fine, coarse) for coarse, fine in pairwise(solutions)]
    else:
        references = [_exact_fields(exact, solution) for solution in solutions]
    measured = solutions[: len(references)]
    table = pd.DataFrame([_counts(each.case) | {"steps": each.steps} for each in measured])
    for name in references[0]:
        errors = pd.Series(
            _distance(solution, getattr(solution, name) - reference[name], norm)
            for solution, reference in zip(measured, references, strict=True)
        )
        table[f"error_{name}"] = errors
        table[f"order_{name}"] = (
            -np.log(errors.where(errors > 0)).diff() / np.log(table.cells).diff()
        )
    return table


def plot_convergence(table: "pd.DataFrame") -> "Figure":
    """Draw a table from `convergence`, with its observed orders and a reference slope."""
    from apwb.plotting.orders import plot_orders

    return plot_orders(table)


def _distance(solution: Solution, difference: Array, norm: str = "l1") -> float:
    """Over the open cells. A vector's difference counts by its length."""
    grid = solution.case.grid
    size = np.hypot(*difference) if difference.ndim > grid.ndim else difference
    return error_norm(solution.open_cells(size), 0, grid.cell_volume, norm)


def _counts(case: Case) -> dict[str, int]:
    return dict(zip(("cells", "cells_y"), case.grid.shape[::-1], strict=False))


def _refinements(case: Case, cells: Iterable[Mesh] | None, nested: bool) -> list[Case]:
    if cells is not None and not isinstance(cells, Iterable):
        raise CaseError("cells: must be a list of meshes, as in [100, 200, 400]")
    nx = case.grid.shape[-1]
    wanted = [nx * 2**n for n in range(5 - case.grid.ndim)] if cells is None else cells
    by_shape = {each.grid.shape: each for each in (_on_mesh(case, mesh) for mesh in wanted)}
    shapes = np.array(sorted(by_shape))
    if len(shapes) < 2 + nested:
        raise CaseError(f"cells: an order needs {2 + nested} different meshes at least")
    if nested and (shapes[1:] != shapes[1, -1] // shapes[0, -1] * shapes[:-1]).any():
        raise CaseError("cells: without an exact solution they must grow by one whole factor")
    return [
        by_shape[shape].replace(dt=case.dt and case.dt * nx / shape[-1])
        for shape in sorted(by_shape)
    ]


def _on_mesh(case: Case, mesh: Any) -> Case:
    if case.grid.ndim == 2 and np.ndim(mesh) == 0:
        ny, nx = case.grid.shape
        count = case.replace(cells=(mesh, ny), times=()).grid.shape[-1]
        mesh = count, round(count * ny / nx)
    return case.replace(cells=mesh, times=(), gauges=None, wet=None)


def _restricted(fine: Solution, coarse: Solution) -> dict[str, Array]:
    """Means of the open fine cells in each coarse one, or its own value if there are none."""
    shape = coarse.case.grid.shape
    factor = fine.case.grid.shape[0] // shape[0]
    blocks = [n for cells in shape for n in (cells, factor)]

    def means(field: Array) -> Array:
        split = field.reshape(*field.shape[: -len(shape)], *blocks)
        return split.mean(axis=tuple(range(-1, -len(blocks), -2)))

    if fine.solid is None:
        return {name: means(getattr(fine, name)) for name in STATE}
    is_open = means(~fine.solid)
    return {
        name: np.divide(
            means(getattr(fine, name)), is_open, getattr(coarse, name).copy(), where=is_open > 0
        )
        for name in STATE
    }


def _exact_fields(exact: Exact, solution: Solution) -> dict[str, Array]:
    values = exact(*(points.copy() for points in solution.case.grid.points()), solution.t)
    given = zip(STATE, values, strict=True) if isinstance(values, tuple) else [("rho", values)]
    fields = {}
    for name, known in given:
        shape = getattr(solution, name).shape
        try:
            if len(shape) == 3 and isinstance(
                known, list | tuple
            ):  # parts that may differ in shape
                known = [np.broadcast_to(part, shape[1:]) for part in known]
            fields[name] = np.broadcast_to(known, shape)
        except ValueError:
            raise CaseError(f"exact: its {name} does not fit the shape {shape}") from None
    return fields
