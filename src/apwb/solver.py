"""From a case to its solution."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from apwb.cases.case import Case
from apwb.errors import CaseError, warn
from apwb.io.atomic import check_output
from apwb.observers.base import EachStep, Moment, Observer
from apwb.result import Result
from apwb.result_files.netcdf_reader import StoredSnapshots
from apwb.result_files.netcdf_writer import netcdf_writer
from apwb.schemes import scheme_name, scheme_names
from apwb.schemes.base import Scheme
from apwb.solution import Solution
from apwb.stepping import Run, Watch, run_in_memory


def solve(
    case: Case,
    scheme: str | type[Scheme] | None = None,
    *,
    start: Solution | None = None,
    progress: bool = False,
    history: bool = True,
    output: str | Path | None = None,
    restart: bool = True,
    peaks: bool = False,
    gauge_times: int | Iterable[float] | None = None,
    observers: Iterable[Observer | Callable[[Moment], object]] = (),
) -> Solution:
    """Run a case to its `t_end`, and return the `Solution`.

    Args:
        scheme: a name or a subclass of `Scheme`, to use in place of `case.scheme`.
        start: a solution on the same grid to continue from, in place of the initial data.
        progress: show a progress bar, if on a terminal.
        history: sample mass and free energy between the snapshots too.
        output: a `.nc` file that takes the snapshots as the run goes, in place of memory.
        restart: keep in that file what the scheme needs to continue exactly.
        peaks: keep each cell's greatest density and speed, and the time the flow arrived.
            A case that has `gauges` or sets `wet` keeps them anyway.
        gauge_times: when to read the case's gauges: a list, or a count of even times (1,001).
        observers: each an `Observer`, or a function that is given a `Moment` at every step.

    Raises:
        CaseError: if the case cannot be run as stated.
        SolverError: if the run breaks down.
    """
    case = with_scheme(case, scheme)
    if not isinstance(start, Solution | None):
        raise CaseError("start: must be a Solution; apwb.load_solution reads one from a file")
    watch = Watch(progress, history, peaks, gauge_times, _as_observers(observers))
    if output is None:
        return Solution(**vars(run_in_memory(case, start, watch, warn)))
    return Solution(**vars(_run_into_file(case, start, watch, Path(output), restart)))


def with_scheme(case: Case, scheme: str | type[Scheme] | None) -> Case:
    if not isinstance(case, Case):
        raise CaseError("case: must be a Case; apwb.load_case reads one from a file")
    name = case.scheme if scheme is None else scheme_name(scheme)
    if name == case.scheme:
        return case
    # A known name needs no checking, and so neither do the other keys.
    return case.solved_by(name) if name in scheme_names() else case.replace(scheme=name)


def _run_into_file(
    case: Case, start: Result | None, watch: Watch, path: Path, restart: bool
) -> Result:
    check_output(path, [".nc"])
    run = Run(case, start, warn)
    with netcdf_writer(path, case, run.solid, case.output_times) as writer:
        result = run.finish(writer, watch)
        writer.finish(result, restart)
    return replace(result, snapshots=StoredSnapshots(path, case.output_times))


def _as_observers(given: Any) -> list[Observer]:
    listed: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    for each in listed:
        if isinstance(each, type) or not (isinstance(each, Observer) or callable(each)):
            raise CaseError(f"observers: each must be an Observer or a function, not {each!r}")
    return [each if isinstance(each, Observer) else EachStep(each) for each in listed]
