"""Solve a batch of runs, through the public interface."""

import signal
import time
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import ceil
from typing import NamedTuple, NoReturn

import numpy as np

from apwb import Case, Scheme, Snapshot, SolverError, SolverWarning, solve
from apwb.cases.sampling import discretise
from apwb.physics.ghosts import inside
from apwb.physics.problem import Problem
from apwb.schemes import load_scheme, scheme_class
from apwb_paper.records import Record, to_json
from apwb_paper.runs import AS_DRAWN, Run

#: The share of a run from which its time is forecast.
TRIAL_SHARE = 0.01
#: How many times its limit a run may take, once the forecast has let it start.
GRACE = 2
#: A scheme may always take so many steps for one of the paper's.
SHORTER = 4


class Solver(NamedTuple):
    """A scheme, and the terms on which it runs.

    Attributes:
        reference: a name, or `file.py:Class`.
        name: what labels call it.
        on_trial: no error of the scheme's stops the pipeline.
        time_limit: CPU seconds for one run, or 0 for no limit.
        skips_costly: it is only there to be compared with.
        own_steps: with a time limit, a run that needs more may take the paper's step; 0 for never.
    """

    reference: str
    name: str
    on_trial: bool = False
    time_limit: float = 0.0
    skips_costly: bool = False
    own_steps: int = 0


class _OutOfTime(BaseException):
    """No Exception, so that a scheme's own handlers let it through."""


def solve_batch(runs: Iterable[Run], solver: Solver) -> Iterator[Record]:
    scheme = load_scheme(solver.reference)
    left_out = []
    solved: dict[str, Record] = {}
    for run in runs:
        # Without the run as drawn there is no verdict, so its other readings would be wasted.
        is_wasted = run.reading != AS_DRAWN and (run.topic, run.labels) in left_out
        excuse = "the run as drawn was" if is_wasted else ""
        if run.costly and solver.skips_costly:
            excuse = "it is too costly for a comparison"
        if run.reading != AS_DRAWN and (same := solved.get(to_json(run.keys))):
            record = replace(same, run=run)
        else:
            with warnings.catch_warnings(action="ignore", category=SolverWarning):
                record = _attempt(run, Case(**run.keys, scheme=scheme), solver, excuse)
            solved[to_json(run.keys)] = record
        if record.outcome == "left out" and run.reading == AS_DRAWN and not run.costly:
            left_out.append((run.topic, run.labels))
        labels = {name: label for name, label in run.labels.items() if np.ndim(label) == 0}
        print(f"{run.topic}, {run.reading}, {labels}, N = {record.grid.cells}:", end=" ")
        print(f"{record.outcome}, {record.steps} steps, {record.seconds:.2f} s {record.message}")
        yield record


def _attempt(run: Run, case: Case, solver: Solver, excuse: str) -> Record:
    problem = discretise(case)
    first = Snapshot(0.0, inside(problem.rho), inside(problem.q))
    nothing = Snapshot(0.0, np.nan * first.rho, np.nan * first.q)
    unsolved = Record(run, solver.name, (first, nothing), "left out")
    if excuse:
        return replace(unsolved, message=excuse)
    try:
        # One tiny step loads the kernel, so that the clocks below see the run alone. No clock
        # watches it, so it must be a single step, however short the scheme's own are.
        scheme_class(case.scheme, case.ndim)(problem).advance(case.t_end * 1e-12, 1)
        if solver.time_limit:
            with _allowed(solver.time_limit):
                if dt := _step_to_borrow(case, problem, solver.own_steps):
                    unsolved, case = replace(unsolved, borrowed_step=True), case.replace(dt=dt)
            with _allowed(TRIAL_SHARE * solver.time_limit):
                solve(case.replace(t_end=TRIAL_SHARE * case.t_end, times=()), history=False)
        started = time.process_time()
        with _allowed(GRACE * solver.time_limit):
            solution = solve(case, history=False)
    except _OutOfTime:
        return replace(unsolved, message=f"it would pass time_limit = {solver.time_limit:g} s")
    except SolverError as error:
        if not (run.may_fail or solver.on_trial):
            raise
        last = Snapshot(error.t, error.rho, nothing.q)
        return replace(unsolved, snapshots=(first, last), outcome="broke down", message=str(error))
    except (Exception, SystemExit) as error:
        if not solver.on_trial:
            raise
        traceback.print_exc()
        return replace(unsolved, outcome="broke down", message=f"{type(error).__name__}: {error}")
    return replace(
        unsolved,
        snapshots=(first, *(snapshot for snapshot in solution.snapshots if snapshot.t > 0)),
        outcome="finished",
        steps=solution.steps,
        seconds=time.process_time() - started,
        warnings=solution.warnings,
        free_energy=[totals.free_energy for totals in solution.totals],
    )


def _step_to_borrow(case: Case, problem: Problem, own_steps: int) -> float | None:
    """The paper's step, if the scheme would take too many of its own.

    A step that shrinks with ε never ends a stiff run, and the claims are made for the paper's.
    Steps are counted and not timed, so that every machine decides alike.
    """
    if case.dt or not own_steps:
        return None
    share = TRIAL_SHARE * case.t_end
    scheme, papers = scheme_class(case.scheme, case.ndim)(problem), Scheme(problem).time_step()
    if scheme.time_step() >= papers:
        return None
    scheme.advance(share, ceil(max(TRIAL_SHARE * own_steps, SHORTER * share / papers)))
    return papers if scheme.t < share else None


@contextmanager
def _allowed(seconds: float) -> Iterator[None]:
    """Raise _OutOfTime after so much CPU time, which a busy machine does not eat into."""
    if not seconds:
        yield
        return

    def stop(*_: object) -> NoReturn:
        raise _OutOfTime

    before = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
