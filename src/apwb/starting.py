"""A scheme at its first moment, from a case's initial data or from an earlier result."""

from dataclasses import replace

import numpy as np

from apwb.cases.case import Case
from apwb.cases.sampling import discretise
from apwb.errors import CaseError, unknown
from apwb.physics.ghosts import fill, fill_vector, inside
from apwb.physics.grid import Array, Grid
from apwb.physics.problem import Problem
from apwb.result import Result, Snapshot
from apwb.schemes import is_known, scheme_class, scheme_names
from apwb.schemes.base import Scheme


def begin(case: Case, start: Result | None) -> tuple[Scheme, Snapshot]:
    """The scheme, and the state that it was given."""
    if not is_known(case.scheme):  # a case from a result file may name anyone's
        raise CaseError("scheme: " + unknown("scheme", case.scheme, scheme_names()))
    problem = discretise(case) if start is None else _continued(case, start)
    scheme = scheme_class(case.scheme, case.grid.ndim)(problem, start.t if start else 0.0)
    if start is not None:
        scheme.steps = start.steps
        if start.scheme_state is not None and start.case.scheme == case.scheme:
            scheme.restore(start.scheme_state)
    rho, q = inside(problem.rho), inside(problem.q)
    if start is not None:  # the result keeps them
        rho, q = rho.copy(), q.copy()
    return scheme, Snapshot(scheme.t, rho, q)


def _continued(case: Case, start: Result) -> Problem:
    """The problem with the solution's state inside. Fixed ghosts keep the case's initial data."""
    grid = case.grid
    if start.case.grid != grid:
        raise CaseError("cells, domain: a run can continue only on the grid that it started on")
    if case.t_end < start.t:
        raise CaseError(f"t_end: {case.t_end:g} is before the solution's time, {start.t:g}")
    for t in sorted(set(case.times) - set(start.times)):
        if t < start.t:
            raise CaseError(f"times: {t:g} is before the solution's time, {start.t:g}")
    problem = discretise(case, start.t)
    density = case.density_key
    rho = _checked(start.rho, density, grid, grid.shape, lowest=0.0)
    q = _checked(start.q, "momentum", grid, grid.shape if grid.ndim == 1 else (2, *grid.shape))
    if problem.solid is not None and rho[problem.solid].any():
        place = grid.place(np.argmax(problem.solid & (rho > 0)))
        raise CaseError(f"solid: the cell at {place} is not empty in the run that this continues")
    continued = replace(problem, rho=problem.rho.copy(), q=problem.q.copy())
    inside(continued.rho)[...], inside(continued.q)[...] = rho, q
    fill(continued.rho, problem.ends)
    fill_vector(continued.q, problem.ends)
    return continued


def _checked(
    given: Array, name: str, grid: Grid, shape: tuple[int, ...], lowest: float = -np.inf
) -> Array:
    if np.shape(given) != shape:
        raise CaseError(f"start: the {name} has shape {np.shape(given)}, not {shape}")
    values = np.asarray(given, dtype=float)
    faults = {
        "masked": np.ma.getmaskarray(given),
        "not finite": ~np.isfinite(values),
        "negative": values < lowest,
    }
    for fault, where in faults.items():
        if where.any():
            place = grid.place(np.argmax(where) % grid.size)
            raise CaseError(f"start: the {name} is {fault} at {place}")
    return values
