"""Time against error on problems with exact solutions, and the stiff Sod problem."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import apwb
from apwb.cases.sampling import discretise
from apwb.physics.grid import Array
from apwb.schemes import scheme_class
from apwb_paper.beyond.known_solutions import Known, rough, wave
from benchmarks.peers import PyClaw, py_pde_porous_medium
from benchmarks.timing import Row, best_of, timed

#: A contender's mesh is doubled until it reaches the last of these errors, or takes too long.
TARGETS = {"wave": (1e-3, 1e-5), "stoker": (1e-3, 1e-4), "barenblatt": (1e-3, 1e-5)}
LONGEST_SECONDS = 3.0

Prepare = Callable[[apwb.Case], Callable[[], Array]]


def _ours(scheme: str) -> Prepare:
    return lambda case: lambda: apwb.solve(case, scheme, history=False).rho


def _pyclaw(limited: bool, sources: bool) -> Prepare:
    return lambda case: lambda: PyClaw(case, limited, sources).run_to(case.t_end)


def _race(problem: str, known: Known, contenders: dict[str, Prepare]) -> Iterator[Row]:
    runs, errors, seconds = {}, {}, {}
    for name, prepare in contenders.items():
        prepare(apwb.Case(**known.case, cells=16))()  # loads or compiles
        for cells in (2**n for n in range(4, 16)):
            case, key = apwb.Case(**known.case, cells=cells), (name, cells)
            runs[key] = prepare(case)
            seconds[key], rho = timed(runs[key])
            exact = known.exact(case.grid.x, case.t_end)[0]
            errors[key] = apwb.error_norm(rho, exact, case.grid.dx) / known.scale
            if errors[key] < min(TARGETS[problem]) or seconds[key] > LONGEST_SECONDS:
                break
    seconds |= best_of(7, {key: run for key, run in runs.items() if seconds[key] < 1.5})
    for (name, cells), error in errors.items():
        facts = {"contender": name, "problem": problem, "epsilon": known.case["epsilon"]}
        yield facts | {
            "cells": cells,
            "error": error,
            "quantity": "seconds",
            "value": seconds[name, cells],
        }


def _stiff_sod() -> Iterator[Row]:
    keys = {"epsilon": 1e-3, "beta": 1, "gamma": 1.4, "potential": "x", "domain": (0, 1)}
    coarse = apwb.Case(
        **keys, cells=1000, density="where(x < 0.5, 1, 0.125)", boundary="wall", t_end=0.2
    )
    fine, sample = coarse.replace(cells=10_000), 50_000
    papers, limit = apwb.solve(coarse), apwb.solve(coarse, "porous-medium").rho
    ours = apwb.solve(fine, "staggered").rho.reshape(coarse.cells, -1).mean(axis=1)
    short_run = partial(scheme_class("ap-wb")(discretise(fine)).advance, math.inf, sample)
    seconds = best_of(3, {"ap-wb": short_run, "staggered": partial(apwb.solve, fine, "staggered")})
    seconds["ap-wb"] *= 100 * papers.steps / sample  # extrapolated: its steps grow like N²
    for name, rho, cells in (("ap-wb", papers.rho, coarse.cells), ("staggered", ours, fine.cells)):
        facts = {"contender": name, "problem": "stiff sod"}
        yield facts | {"cells": fine.cells, "quantity": "seconds", "value": seconds[name]}
        distance = apwb.error_norm(rho, limit, coarse.grid.dx)
        yield facts | {"cells": cells, "quantity": "distance from the limit", "value": distance}


def measure() -> Iterator[Row]:
    staggered = {"staggered": _ours("staggered")}
    for epsilon in (1, 0.01, 1e-3):
        contenders = staggered | {"ap-wb": _ours("ap-wb"), "PyClaw": _pyclaw(False, True)}
        yield from _race("wave", wave(epsilon, 1, gamma=2), contenders)
    yield from _race("stoker", rough("stoker"), staggered | {"PyClaw": _pyclaw(True, False)})
    contenders = staggered | {
        "porous-medium": _ours("porous-medium"),
        "py-pde": py_pde_porous_medium,
    }
    yield from _race("barenblatt", rough("barenblatt"), contenders)
    yield from _stiff_sod()
