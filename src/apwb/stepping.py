"""The solve loop: run a scheme from snapshot to snapshot, in chunks short enough to interrupt."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from apwb.cases.case import Case
from apwb.cases.fields import real_array
from apwb.cases.keys import VOCABULARIES
from apwb.cases.sampling import discretise
from apwb.errors import CaseError, unknown
from apwb.physics.ghosts import fill_ghosts
from apwb.physics.problem import Problem
from apwb.result import Result, Snapshot, Totals
from apwb.schemes import is_known, scheme_class, scheme_names
from apwb.schemes.base import Scheme
from apwb.size_limits import MAX_STORED_VALUES

CHUNK_SECONDS = 0.05
STEP_OVERHEAD_CELLS = 200  # a step's fixed cost, as a number of cells
LONG_RUN_SECONDS = 3600.0
# The history is sampled at step counts that grow by this factor, so that it stays short.
HISTORY_GROWTH = 1.25


def run_case(
    case: Case, start: Result | None, warn: Callable[[str], object], progress: bool, history: bool
) -> Result:
    """Run to `t_end`, from the initial data or from `start`. `warn` is told of each doubt."""
    run, first = _begin(case, start)
    received = start.totals[-1].mass_in if start else (0.0, 0.0, 0.0)
    totals = list(start.totals) if start else [_totals(run, received)]
    times = case.output_times
    snapshots = [old for old in start.snapshots if old.t in times] if start else []
    if warning := _long_run_warning(run, case):
        warn(warning)

    chunk = max(1, int(CHUNK_SECONDS / _step_seconds(run)))
    next_sample, told = run.steps + 1, set[str]()
    with _progress_bar(case, run.t, progress) as report:
        for t_stop in times[len(snapshots) :]:
            while run.t < t_stop:
                run.advance(t_stop, min(chunk, next_sample - run.steps) if history else chunk)
                if run.t >= t_stop or (history and run.steps >= next_sample):
                    totals.append(_totals(run, received))
                if run.steps >= next_sample:
                    next_sample = int(HISTORY_GROWTH * run.steps) + 1
                for kind in run.doubts.keys() - told:
                    told.add(kind)
                    warn(run.doubts[kind])
                report(run.t)
            snapshots.append(first if t_stop == first.t else Snapshot(t_stop, *run.fields()))
    doubts = dict.fromkeys([*(start.warnings if start else ()), *run.doubts.values()])
    origin = first if start else None
    return Result(case, tuple(snapshots), tuple(totals), tuple(doubts), run.save(), origin)


def dense_times(case: Case, count: int, t_start: float = 0.0) -> np.ndarray:
    """About `count` even times from `t_start`, among which are the case's own."""
    listed = np.array([t for t in case.output_times if t >= t_start])
    room = MAX_STORED_VALUES // case.cells - len(listed)
    if len(listed) >= count or room < 2:
        return listed
    even, spacing = np.linspace(t_start, case.t_end, min(count, room), retstep=True)
    clear = np.abs(even[:, None] - listed).min(axis=1) > spacing / 2
    return np.union1d(even[clear | (even == t_start)], listed)


def rerun_densely(result: Result, count: int) -> tuple[Snapshot, ...]:
    """About `count` snapshots. Landing on them changes the steps, so they need a run apart."""
    origin = result.origin
    t_start = origin.t if origin else 0.0
    case = result.case.replace(times=dense_times(result.case, count, t_start))
    start = origin and Result(case, (origin,), (Totals(t_start, 0, np.nan, np.nan),))
    again = run_case(case, start, warn=lambda _: None, progress=True, history=False)
    return *(old for old in result.snapshots if old.t < t_start), *again.snapshots


def _begin(case: Case, start: Result | None) -> tuple[Scheme, Snapshot]:
    if not is_known(case.scheme):  # a case from a result file may name anyone's
        raise CaseError("scheme: " + unknown("scheme", case.scheme, scheme_names()))
    if start is None:
        problem = discretise(case)
        run = scheme_class(case.scheme)(problem, 0.0)
    else:
        problem = _continued(case, start)
        run = scheme_class(case.scheme)(problem, start.t)
        run.steps = start.steps
        if start.scheme_state is not None and start.case.scheme == case.scheme:
            run.restore(start.scheme_state)
    return run, Snapshot(run.t, problem.rho[1:-1].copy(), problem.q[1:-1].copy())


def _continued(case: Case, start: Result) -> Problem:
    """The problem with the solution's state inside. Fixed ghosts keep the case's initial data."""
    if start.case.grid != case.grid:
        raise CaseError("cells, domain: a run can continue only on the grid that it started on")
    if case.t_end < start.t:
        raise CaseError(f"t_end: {case.t_end:g} is before the solution's time, {start.t:g}")
    stored = {snapshot.t for snapshot in start.snapshots}
    for t in case.times:
        if t < start.t and t not in stored:
            raise CaseError(f"times: {t:g} is before the solution's time, {start.t:g}")
    problem = discretise(case, start.t)
    rho, q = problem.rho.copy(), problem.q.copy()
    rho[1:-1] = _start_values(start.rho, VOCABULARIES[case.vocabulary].density, case, lowest=0.0)
    q[1:-1] = _start_values(start.q, "momentum", case, lowest=-np.inf)
    fill_ghosts(rho, problem.ghosts)
    fill_ghosts(q, problem.ghosts, odd=True)
    return replace(problem, rho=rho, q=q)


def _start_values(given: np.ndarray, name: str, case: Case, lowest: float) -> np.ndarray:
    try:
        values = real_array(given)
    except ValueError as error:
        raise CaseError(f"start: {name}: {error}") from None
    if values.shape != (case.cells,):
        raise CaseError(f"start: the {name} has shape {values.shape}, not {case.cells} cells")
    for cell in np.flatnonzero(~(np.isfinite(values) & (values >= lowest))):
        what = "negative" if np.isfinite(values[cell]) else "not finite"
        place = f"x = {case.grid.x[cell]:g}"
        raise CaseError(f"start: the {name} is {what} at {place}, where it is {values[cell]:g}")
    return values


def _totals(run: Scheme, received_before: tuple[float | None, ...]) -> Totals:
    problem, rho = run.problem, run.rho[1:-1]
    with np.errstate(over="ignore", invalid="ignore"):
        phi = problem.phi[1:-1]
        if problem.interaction is not None:  # each pair of particles counts once
            phi = phi - problem.interaction.potential(rho)[1:-1] / 2
        energy = problem.model.free_energy_density(rho, run.kinetic_energy(), phi)
        mass, free_energy = problem.grid.dx * rho.sum(), problem.grid.dx * energy.sum()
    pairs = zip(received_before, run.mass_received() or (), strict=False)
    received = [float(before + since) for before, since in pairs if before is not None]
    return Totals(run.t, run.steps, float(mass), float(free_energy), *received)


def _step_seconds(run: Scheme) -> float:
    return run.seconds_per_cell_step * (run.problem.grid.cells + STEP_OVERHEAD_CELLS)


def _long_run_warning(run: Scheme, case: Case) -> str | None:
    steps = run.expected_steps(case.t_end)
    seconds = steps * _step_seconds(run)
    if seconds < LONG_RUN_SECONDS:
        return None
    remedy = "Use fewer cells or an earlier t_end"
    if case.dt:
        remedy = "Use a longer dt, or none"
    elif case.scheme != "staggered":
        remedy += ", or `scheme: staggered`, whose step is not tied to Δx²"
    hours = seconds / 3600
    return f"this run needs about {steps:.1g} steps, which may take {hours:.2g} hours. {remedy}"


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
