"""Several runs of one case: by different schemes, or on finer and finer meshes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from apwb.cases.case import Case
from apwb.cases.sampling import discretise
from apwb.errors import CaseError, SolverError
from apwb.physics.grid import Array
from apwb.physics.norms import error_norm
from apwb.solution import Show, Solution
from apwb.solver import solve

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Exact = Callable[[Array, float], Any]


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
                "distance_rho": error_norm(solution.rho, first.rho, first.case.grid.dx),
                "distance_q": error_norm(solution.q, first.q, first.case.grid.dx),
            }
            for name, solution in self.solutions.items()
        ]
        rows += [{"scheme": name, "failure": why} for name, why in self.failures.items()]
        return pd.DataFrame(rows).astype({"steps": "Int64"})

    def plot(self, *, show: Show = None) -> "Figure":
        """The final state of every scheme that finished. `show` is as in `Solution.plot`."""
        from apwb.plotting.profiles import plot_together  # Matplotlib is slow to import

        return plot_together(self.solutions, show)

    def __repr__(self) -> str:
        return self.table.to_string(index=False, na_rep="")


def compare(case: Case, schemes: Iterable[str], *, progress: bool = False) -> Comparison:
    """Run a case with each scheme, for a `Comparison`. A failure is recorded, unless all fail."""
    cases = [
        case.replace(scheme=name)
        for name in (schemes.split(",") if isinstance(schemes, str) else schemes)
    ]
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
    cells: Iterable[int] | None = None,
    exact: Exact | None = None,
    *,
    norm: str = "l1",
    progress: bool = False,
) -> "pd.DataFrame":
    """A table of errors at `t_end` and of observed orders, with a row for each mesh.

    Args:
        cells: the meshes; by default the case's own and three doublings of it.
        exact: `exact(x, t)` returns ρ, or the pair (ρ, q). Without it each mesh is measured
            against the next, so the finest has no row, and all must grow by one whole factor.
        norm: "l1", "l2" or "max".

    A fixed `dt` is refined in proportion to Δx.
    """
    import pandas as pd

    error_norm(0, 0, 1, norm)  # refuse a wrong name before the runs
    cases = _refinements(case, cells, nested=exact is None)
    solutions = [solve(each, progress=progress, history=False) for each in cases]
    if exact is None:
        references = [_restricted(fine, coarse) for coarse, fine in pairwise(solutions)]
    else:
        references = [_exact_fields(exact, solution) for solution in solutions]
    measured = solutions[: len(references)]
    table = pd.DataFrame([{"cells": each.case.cells, "steps": each.steps} for each in measured])
    for name in references[0]:
        errors = pd.Series(
            error_norm(getattr(solution, name), reference[name], solution.case.grid.dx, norm)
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


def _refinements(case: Case, cells: Iterable[int] | None, nested: bool) -> list[Case]:
    if cells is not None and not isinstance(cells, Iterable):
        raise CaseError("cells: must be a list of meshes, as in [100, 200, 400]")
    wanted = [case.cells * 2**n for n in range(4)] if cells is None else cells
    counts = sorted({case.replace(cells=count).cells for count in wanted})
    if len(counts) < 2 + nested:
        raise CaseError(f"cells: an order needs {2 + nested} different meshes at least")
    factor = counts[1] // counts[0]
    if nested and any(fine != factor * coarse for coarse, fine in pairwise(counts)):
        raise CaseError("cells: without an exact solution they must grow by one whole factor")
    return [
        case.replace(cells=count, times=(), dt=case.dt and case.dt * case.cells / count)
        for count in counts
    ]


def _restricted(fine: Solution, coarse: Solution) -> dict[str, Array]:
    """Means of the fine cells in each coarse one."""
    shape = coarse.case.cells, -1
    return {"rho": fine.rho.reshape(shape).mean(axis=1), "q": fine.q.reshape(shape).mean(axis=1)}


def _exact_fields(exact: Exact, solution: Solution) -> dict[str, Array]:
    values = exact(solution.x, solution.t)
    return (
        dict(zip(("rho", "q"), values, strict=True))
        if isinstance(values, tuple)
        else {"rho": values}
    )
