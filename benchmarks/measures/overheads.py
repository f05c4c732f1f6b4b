"""What a user waits for besides the solver: at the command line, and for the compiler."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial

import apwb
from apwb.exact import DamBreak, SoundWave, Vortex
from benchmarks.processes import apart, python
from benchmarks.timing import Row, best_of, timed

# Only what a run that writes CSV loads; pandas, xarray and Matplotlib would flatter us.
IMPORTS = (
    "import click, filelock, numba, numpy, platformdirs, pydantic.main, simpleeval, tqdm, yaml"
)


def start_up() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        words = "-m", "apwb", "run", "examples/bump.yaml", f"--output={folder}/out.csv"
        runs = {"apwb run": partial(python, *words), "imports": partial(python, "-c", IMPORTS)}
        for name, value in best_of(5, runs, time.perf_counter).items():
            yield {"contender": name, "problem": "start-up", "quantity": "seconds", "value": value}


def observers() -> Iterator[Row]:
    """Runs with gauges, which keep the peaks too, beside the same runs without."""
    flood = apwb.load_case(
        "examples/building.yaml", cells=(64, 32), t_end=60, gauges={"street": (75, 0)}
    )
    for name, case in {"river": apwb.load_case("examples/river.yaml"), "plane": flood}.items():
        cases = {"gauges": case, "plain": case.replace(gauges=None)}
        cases["set-up"] = case.replace(t_end=0, times=())
        cell_steps = apwb.solve(case).steps * case.grid.size
        seconds = best_of(15, {key: partial(apwb.solve, each) for key, each in cases.items()})
        facts = {"problem": name, "contender": "staggered", "cells": case.grid.size}
        ratio = seconds["gauges"] / seconds["plain"]
        yield facts | {"quantity": "over a plain run", "value": ratio}
        stepping = seconds["gauges"] - seconds["set-up"]
        yield facts | {"quantity": "ns per cell-step", "value": 1e9 * stepping / cell_steps}


def first_runs(scheme: str, ndim: int) -> dict[str, float]:
    """The seconds of runs too small to count, and so of compiling."""
    if scheme == "ap-wb":
        cases = {"1D": SoundWave(apwb.Model(1.0, 1.0, 1.4)).case(cells=16)}
    else:
        cases = {f"{ndim}D": DamBreak(angle=30 if ndim == 2 else None).case(cells=16)}
    if ndim == 2:  # only a stiff step needs the multigrid solver
        cases["2D, then stiff"] = Vortex(froude=0.01).case(cells=20)
    return {name: timed(partial(apwb.solve, case, scheme))[0] for name, case in cases.items()}


def compiling() -> Iterator[Row]:
    for scheme, ndim in (("ap-wb", 1), ("staggered", 1), ("staggered", 2)):
        with tempfile.TemporaryDirectory() as empty:
            times = apart(first_runs, scheme, ndim, NUMBA_CACHE_DIR=empty)
        for problem, seconds in times.items():
            yield {"contender": scheme, "problem": problem, "quantity": "seconds", "value": seconds}
