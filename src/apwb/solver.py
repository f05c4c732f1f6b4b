"""The solve loop: run a scheme from snapshot to snapshot, in chunks short enough to interrupt."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from apwb.cases.case import Case
from apwb.cases.sampling import discretise
from apwb.errors import CaseError, SolverWarning
from apwb.physics.boundaries import fill_ghosts
from apwb.physics.problem import Problem
from apwb.schemes import scheme_class
from apwb.schemes.base import Scheme
from apwb.solution import Snapshot, Solution, Totals

CHUNK_SECONDS = 0.05
STEP_OVERHEAD_CELLS = 200  # a step's fixed cost, as a number of cells
LONG_RUN_SECONDS = 3600.0
# The history is sampled at step counts that grow by this factor, so that it stays short.
HISTORY_GROWTH = 1.25


def solve(
    case: Case,
    scheme: str | None = None,
    *,
    start: Solution | None = None,
    progress: bool = False,
    history: bool = True,
) -> Solution:
    """Run a case to its `t_end`.

    Args:
        scheme: a name to use in place of `case.scheme`.
        start: a solution on the same grid to continue from, in place of the initial data.
        progress: show a progress bar, if on a terminal.
        history: sample mass and free energy between the snapshots too.

    Raises:
        CaseError: if the case cannot be run as stated.
        SolverError: if the run breaks down.
    """
    if not isinstance(case, Case):
        raise CaseError("case: must be a Case; apwb.load_case reads one from a file")
    if scheme is not None:
        case = case.replace(scheme=scheme)
    run, first = _begin(case, start)
    totals = list(start.totals) if start else [_totals(run)]
    snapshots = [old for old in start.snapshots if old.t in case.output_times] if start else []
    _warn_if_long(run, case)

    chunk = max(1, int(CHUNK_SECONDS / _step_seconds(run)))
    next_sample, told = run.steps + 1, set[str]()
    with _progress_bar(case, run.t, progress) as report:
        for t_stop in case.output_times[len(snapshots) :]:
            while run.t < t_stop:
                run.advance(t_stop, min(chunk, next_sample - run.steps) if history else chunk)
                if run.t >= t_stop or (history and run.steps >= next_sample):
                    totals.append(_totals(run))
                if run.steps >= next_sample:
                    next_sample = int(HISTORY_GROWTH * run.steps) + 1
                for kind in run.doubts.keys() - told:
                    told.add(kind)
                    warnings.warn(run.doubts[kind], SolverWarning, stacklevel=2)
                report(run.t)
            snapshots.append(first if t_stop == first.t else Snapshot(t_stop, *run.fields()))
    doubts = dict.fromkeys([*(start.warnings if start else ()), *run.doubts.values()])
    return Solution(case, tuple(snapshots), tuple(totals), tuple(doubts), run.save())


def _begin(case: Case, start: Solution | None) -> tuple[Scheme, Snapshot]:
    problem = discretise(case, start.t if start else 0.0)
    if start is not None:
        problem = _continued(problem, case, start)
    run = scheme_class(case.scheme)(problem, start.t if start else 0.0)
    if start is not None:
        run.steps = start.steps
        if start.scheme_state is not None and start.case.scheme == case.scheme:
            run.restore(start.scheme_state)
    return run, Snapshot(run.t, problem.rho[1:-1].copy(), problem.q[1:-1].copy())


def _continued(problem: Problem, case: Case, start: Solution) -> Problem:
    """The problem with the solution's state inside. Fixed ghosts keep the case's initial data."""
    if start.case.grid != case.grid:
        raise CaseError("cells, domain: a run can continue only on the grid that it started on")
    if case.t_end < start.t:
        raise CaseError(f"t_end: {case.t_end:g} is before the solution's time, {start.t:g}")
    stored = {snapshot.t for snapshot in start.snapshots}
    for t in case.times:
        if t < start.t and t not in stored:
            raise CaseError(f"times: {t:g} is before the solution's time, {start.t:g}")
    rho, q = problem.rho.copy(), problem.q.copy()
    rho[1:-1], q[1:-1] = start.rho, start.q
    fill_ghosts(rho, problem.ghosts)
    fill_ghosts(q, problem.ghosts, odd=True)
    return replace(problem, rho=rho, q=q)


def _totals(run: Scheme) -> Totals:
    problem, rho = run.problem, run.rho[1:-1]
    with np.errstate(over="ignore", invalid="ignore"):
        energy = problem.model.free_energy_density(rho, run.kinetic_energy(), problem.phi[1:-1])
        mass, free_energy = problem.grid.dx * rho.sum(), problem.grid.dx * energy.sum()
    return Totals(run.t, run.steps, float(mass), float(free_energy))


def _step_seconds(run: Scheme) -> float:
    return run.seconds_per_cell_step * (run.problem.grid.cells + STEP_OVERHEAD_CELLS)


def _warn_if_long(run: Scheme, case: Case) -> None:
    steps = run.expected_steps(case.t_end)
    seconds = steps * _step_seconds(run)
    if seconds < LONG_RUN_SECONDS:
        return
    remedy = "Use fewer cells or an earlier t_end"
    if case.dt:
        remedy = "Use a longer dt, or none"
    elif case.scheme != "staggered":
        remedy += ", or `scheme: staggered`, whose step is not tied to Δx²"
    warnings.warn(
        f"this run needs about {steps:.1g} steps, which may take {seconds / 3600:.2g} hours. "
        + remedy,
        SolverWarning,
        stacklevel=3,
    )


@contextmanager
def _progress_bar(case: Case, t_start: float, wanted: bool) -> Iterator[Callable[[float], object]]:
    if not wanted:
        yield lambda t: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=f"{case.scheme}, {case.cells} cells",
        total=case.t_end - t_start,
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left",
        disable=None,  # shown on a terminal only
        delay=0.5,
        miniters=0,
        leave=False,
    ) as bar:
        yield lambda t: bar.update(t - t_start - bar.n)
