"""The cost of `staggered` in two dimensions: by the mesh, the threads and the share that is wet."""

import math
import resource
import time
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

import apwb
from apwb.physics.grid import Array
from benchmarks.processes import apart
from benchmarks.races.floods import Island
from benchmarks.races.race import advance, load_multigrid, started
from benchmarks.timing import Name, Row, best_of, timed

SIDES, LARGEST = (250, 500, 1000, 2000), 4000
#: A run's first steps are short, and so easy to solve for.
OPENING_STEPS = 40

_SQUARE = {"domain": ((-1, 1), (-1, 1)), "boundary": "wall"}
# It is tilted, so that no cell is at rest and can be skipped.
_HUMP = "1 + 0.01*x + 0.3*exp(-8*((x - 0.2)^2 + 2*y^2))"
FLOWS = {
    "no friction": _SQUARE | {"model": "shallow-water", "depth": _HUMP, "t_end": 0.1},
    "stiff friction": _SQUARE
    | {"epsilon": 1e-6, "beta": 1, "gamma": 2, "potential": 0, "density": _HUMP, "t_end": 0.01},
}


@cache
def _settled_step(flow: str) -> float:
    """The mean Δt that the scheme chooses in the second half of a run on the coarsest mesh."""
    case = apwb.Case(**FLOWS[flow], cells=SIDES[0])
    running = started(case)
    advance(running, case.t_end / 2)
    before = running.steps
    advance(running, case.t_end)
    return case.t_end / 2 / (running.steps - before)


def hump(flow: str, side: int) -> apwb.Case:
    """It takes steps of full length from the start. They shrink like Δx, as the scheme's own do."""
    return apwb.Case(**FLOWS[flow], cells=side, dt=_settled_step(flow) * SIDES[0] / side)


def _costs(runs: Mapping[Name, apwb.Scheme], rounds: int) -> dict[Name, float]:
    """Nanoseconds for a cell's step."""
    steps = {name: max(2, 500_000 // run.problem.grid.size) for name, run in runs.items()}
    work = {name: partial(run.advance, math.inf, steps[name]) for name, run in runs.items()}
    return {
        name: 1e9 * seconds / (steps[name] * runs[name].problem.grid.size)
        for name, seconds in best_of(rounds, work).items()
    }


def scaling() -> Iterator[Row]:
    for flow in FLOWS:
        runs: dict[int, Any] = {side: started(hump(flow, side)) for side in SIDES}
        for running in runs.values():
            running.advance(math.inf, 3)  # these touch new memory, and have no guess to start from
            running.levels.solves = running.levels.iterations = 0
        for side, cost in _costs(runs, rounds=3).items():
            facts = {"problem": flow, "contender": "staggered", "cells": side**2}
            yield facts | {"quantity": "ns per cell-step", "value": cost}
            if solves := runs[side].levels.solves:
                iterations = runs[side].levels.iterations / solves
                yield facts | {"quantity": "iterations per solve", "value": iterations}
        del runs, running


@numba.njit
def _add_to(a: Array, b: Array) -> None:
    for i in range(a.size):
        a[i] += b[i]


def bandwidth() -> Iterator[Row]:
    """What a step moves to and from memory each second, at the least, and what a bare loop does.

    No cache holds so large a mesh, so each number that a step changes is fetched and written back.
    """
    running: Any = started(hump("no friction", SIDES[-1]))
    running.advance(math.inf, 3)
    step, before = partial(running.advance, math.inf, 1), running.rows.values.copy()
    step()
    moved = 2 * before.itemsize * np.count_nonzero(running.rows.values != before)
    a, b = np.ones((2, 50_000_000))
    seconds = best_of(4, {"staggered": step, "bare loop": partial(_add_to, a, b)})
    facts = {"contender": "staggered", "cells": SIDES[-1] ** 2}
    yield facts | {"quantity": "bytes per cell-step", "value": moved / SIDES[-1] ** 2}
    yield facts | {"quantity": "GB/s", "value": moved / seconds["staggered"] / 1e9}
    rate = 3 * a.nbytes / seconds["bare loop"]
    yield {"contender": "bare loop", "quantity": "GB/s", "value": rate / 1e9}


def dry_land() -> Iterator[Row]:
    """A lake that sloshes in a bowl, and covers a tenth of the square or all of it."""
    keys = _SQUARE | {"model": "shallow-water", "bed": "x^2 + y^2", "cells": 500, "t_end": 1}
    levels = {"a tenth wet": 0.4 / math.pi, "all wet": 2.5}
    runs = {
        name: started(apwb.Case(**keys, level=f"{level}*(1 + 0.1*x)"))
        for name, level in levels.items()
    }
    for running in runs.values():
        running.advance(math.inf, OPENING_STEPS)
    for name, cost in _costs(runs, rounds=8).items():
        yield {"problem": name, "quantity": "ns per cell-step", "value": cost}


def seconds_by_threads() -> dict[int, float]:
    """The same steps of the island's flood, on one thread and on two."""

    def stepper(threads: int) -> Callable[[], None]:
        numba.set_num_threads(threads)
        running = started(Island.case(400).replace(cells=(400, 250)))
        running.advance(math.inf, OPENING_STEPS)

        def take_steps() -> None:
            numba.set_num_threads(threads)
            running.advance(math.inf, 10)

        return take_steps

    # Both cores must be left in peace at once, so this needs more rounds than others.
    return best_of(60, {threads: stepper(threads) for threads in (1, 2)}, time.perf_counter)


def threads() -> Iterator[Row]:
    for count, seconds in apart(seconds_by_threads, BENCHMARK_THREADS="2").items():
        yield {"contender": f"threads: {count}", "quantity": "seconds", "value": seconds}


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would count the parent's peak too
        return 1024 * int(status.read_text("utf-8").partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def short_run(problem: str, side: int) -> dict[str, float]:
    """A few steps by `apwb.solve`, and the peak of the whole process's resident memory."""
    if problem == "island":
        case = Island.case(48).replace(cells=(side, side), dt=2 / side)
    else:
        case = hump(problem, side)
    assert case.dt
    seconds, solution = timed(partial(apwb.solve, case.replace(t_end=3 * case.dt), "staggered"))
    return {"bytes": _peak_bytes(), "seconds": seconds, "steps": solution.steps}


def memory() -> Iterator[Row]:
    """Python and its libraries are counted too. Stiff friction needs the multigrid's levels."""
    load_multigrid()  # so that no run compiles
    for problem in ("island", "stiff friction"):
        for quantity, value in apart(short_run, problem, LARGEST).items():
            yield {"problem": problem, "cells": LARGEST**2, "quantity": quantity, "value": value}
