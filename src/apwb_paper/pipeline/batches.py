"""Solve a batch of runs, through the public interface, and store their records."""

import time
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from apwb import Case, SolverError, SolverWarning, solve
from apwb_paper.records import Record


def solve_batch(runs: Iterable[dict[str, Any]]) -> Iterator[Record]:
    """A breakdown is recorded if the run is marked `may_fail`, and raised otherwise."""
    for run in runs:
        case = Case(**run["case"])
        with warnings.catch_warnings(action="ignore", category=SolverWarning):
            initial = solve(case.replace(t_end=0)).rho
            # One tiny step loads the kernel, so that the clock below sees the run alone.
            solve(case.replace(t_end=case.t_end * 1e-12))
            started = time.process_time()
            try:
                solution = solve(case, history=False)
            except SolverError as error:
                if not run["may_fail"]:
                    raise
                rho, q = error.rho, np.full_like(error.rho, np.nan)
                outcome: dict[str, Any] = {"t": error.t, "failure": str(error)}
            else:
                rho, q = solution.rho, solution.q
                outcome = {"t": solution.t, "steps": solution.steps, "warnings": solution.warnings}
        seconds = time.process_time() - started
        print(f"{run['case']}: {outcome}, {seconds:.2f} s", flush=True)
        yield Record(run["case"], run["labels"], initial, rho, q, seconds=seconds, **outcome)
