"""The cost of `staggered` in two dimensions: by the mesh, the threads and the share that is wet."""

import math
import resource
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import numba
import numpy as np

import apwb
from apwb.physics.grid import Array
from benchmarks.processes import apart
from benchmarks.races.floods import Island
from benchmarks.races.race import advance, started
from benchmarks.timing import Name, Row, best_of

SIDES = (250, 500, 1000, 2000)
#: The doubles that a step reads from memory and writes to it, for each cell, at the least.
DOUBLES_MOVED = 120

_SQUARE = {"domain": ((-1, 1), (-1, 1)), "boundary": "wall"}
_HUMP = "1 + 0.3*exp(-8*((x - 0.2)^2 + 2*y^2))"
FLOWS = {
    "no friction": _SQUARE | {"model": "shallow-water", "depth": _HUMP, "t_end": 0.1},
    "stiff friction": _SQUARE
    | {"epsilon": 1e-6, "beta": 1, "gamma": 2, "potential": 0, "density": _HUMP, "t_end": 0.01},
}


def _costs(runs: Mapping[Name, apwb.Scheme], rounds: int = 3) -> dict[Name, float]:
    """Nanoseconds for a cell's step. The first steps, which touch new memory, are left out."""
    steps = {name: max(2, 1_000_000 // run.problem.grid.size) for name, run in runs.items()}
    work = {name: partial(run.advance, math.inf, steps[name]) for name, run in runs.items()}
    best_of(1, work)
    return {
        name: 1e9 * seconds / (steps[name] * runs[name].problem.grid.size)
        for name, seconds in best_of(rounds, work).items()
    }


def _settled_step(case: apwb.Case) -> float:
    """The mean Δt that the scheme chooses in the second half of a run."""
    running = started(case)
    advance(running, case.t_end / 2)
    before = running.steps
    advance(running, case.t_end)
    return case.t_end / 2 / (running.steps - before)


@numba.njit
def _triad(a: Array, b: Array, c: Array) -> None:
    for i in range(a.size):
        a[i] = b[i] + 3.0 * c[i]


def _bandwidth() -> float:
    """Bytes a second, on arrays that no cache holds."""
    arrays = np.ones((3, 40_000_000))
    return arrays.nbytes / best_of(6, {"triad": partial(_triad, *arrays)})["triad"]


def scaling() -> Iterator[Row]:
    for flow, keys in FLOWS.items():
        # A run's first steps are short, and so easy to solve for. Later ones shrink like Δx.
        dt = _settled_step(apwb.Case(**keys, cells=SIDES[0])) * SIDES[0]
        runs = {side: started(apwb.Case(**keys, cells=side, dt=dt / side)) for side in SIDES}
        for side, cost in _costs(runs).items():
            facts = {"problem": flow, "contender": "staggered", "cells": side**2}
            yield facts | {"quantity": "ns per cell-step", "value": cost}
        del runs
    yield {"quantity": "bytes per cell-step", "value": 8 * DOUBLES_MOVED}
    yield {"quantity": "GB/s", "value": _bandwidth() / 1e9}


def dry_land() -> Iterator[Row]:
    """A lake that sloshes in a bowl, and covers a tenth of the square or all of it."""
    keys = _SQUARE | {"model": "shallow-water", "bed": "x^2 + y^2", "cells": 500, "t_end": 1}
    levels = {"a tenth wet": 0.4 / math.pi, "all wet": 2.5}
    runs = {
        name: started(apwb.Case(**keys, level=f"{level}*(1 + 0.1*x)"))
        for name, level in levels.items()
    }
    for running in runs.values():
        running.advance(math.inf, 20)
    for name, cost in _costs(runs, rounds=8).items():
        yield {"problem": name, "quantity": "ns per cell-step", "value": cost}


def seconds_by_threads() -> dict[int, float]:
    """The same steps of the island's flood, on one thread and on two."""

    def stepper(threads: int) -> Callable[[], None]:
        numba.set_num_threads(threads)
        running = started(Island.case(400).replace(cells=(400, 250)))

        def take_steps() -> None:
            numba.set_num_threads(threads)
            running.advance(math.inf, 30)

        return take_steps

    return best_of(10, {threads: stepper(threads) for threads in (1, 2)})


def threads() -> Iterator[Row]:
    for count, seconds in apart(seconds_by_threads, BENCHMARK_THREADS="2").items():
        yield {"contender": f"threads: {count}", "quantity": "seconds", "value": seconds}


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would count the parent's peak too
        return 1024 * int(status.read_text("utf-8").partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def peak_of_a_run(side: int) -> int:
    """The process's peak of resident memory, after a few steps of the island's flood."""
    apwb.solve(Island.case(48).replace(cells=(side, side), t_end=10 / side))
    return _peak_bytes()


def memory() -> Iterator[Row]:
    small, large = 50, SIDES[-1]
    apart(peak_of_a_run, small)  # so that neither of the next compiles
    growth = apart(peak_of_a_run, large) - apart(peak_of_a_run, small)
    yield {"cells": large**2, "quantity": "bytes per cell", "value": growth / (large**2 - small**2)}
