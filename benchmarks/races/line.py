"""Time against error, on problems whose solution is known."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import apwb
from apwb.cases.sampling import discretise
from apwb.physics.grid import Array
from apwb.schemes import scheme_class
from apwb_paper.beyond.known_solutions import Known, rough, wave
from benchmarks.peers.claw import ChannelPyClaw, PyClaw, RelaxingPyClaw, py_pde_porous_medium
from benchmarks.races import channels
from benchmarks.timing import Row, best_of, timed

#: A run is repeated for about this long; at least twice, and at most so many times.
REPEAT_SECONDS, MOST_ROUNDS = 0.7, 15

#: It is given a case, off the clock, and returns the run that is timed.
Contender = Callable[[apwb.Case], Callable[[], Array]]


class Race(NamedTuple):
    """`staggered` and perhaps others of ours, against the contender named `peer`.

    Each one's mesh is doubled from `coarsest`, until it reaches the last of the target errors or
    a run takes more than `patience` seconds.
    """

    title: str
    known: Known
    targets: tuple[float, ...]
    peer: str
    contenders: dict[str, Contender]
    coarsest: int = 16
    patience: float = 1.0


def _ours(scheme: str) -> Contender:
    return lambda case: lambda: apwb.solve(case, scheme, history=False).rho


def _ours_without_set_up(scheme: str) -> Contender:
    def prepare(case: apwb.Case) -> Callable[[], Array]:
        running = scheme_class(scheme)(discretise(case))

        def run() -> Array:
            while running.t < case.t_end:
                running.advance(case.t_end, sys.maxsize // 2)
            return running.fields()[0]

        return run

    return prepare


def _pyclaw(build: Callable[[apwb.Problem], PyClaw]) -> Contender:
    def prepare(case: apwb.Case) -> Callable[[], Array]:
        problem = discretise(case)  # our sampling is not charged to it
        return lambda: build(problem).run_to(case.t_end)

    return prepare


@cache
def _py_pde(case: apwb.Case) -> Callable[[], Array]:
    return py_pde_porous_medium(discretise(case), case.t_end)


def _wave(epsilon: float) -> Race:
    peer = _pyclaw(partial(RelaxingPyClaw, limited=False))
    contenders = {"staggered": _ours("staggered"), "ap-wb": _ours("ap-wb"), "PyClaw": peer}
    title = f"Smooth wave, ε = {epsilon:g}"
    return Race(title, wave(epsilon, 1, gamma=2), (1e-3, 1e-5), "PyClaw", contenders)


def _stoker() -> Race:
    contenders = {"staggered": _ours("staggered"), "PyClaw": _pyclaw(partial(PyClaw, limited=True))}
    return Race("Stoker's dam break", rough("stoker"), (1e-3, 1e-4), "PyClaw", contenders)


def _channel(title: str, channel: channels.Channel, coarsest: int) -> Race:
    peer = _pyclaw(partial(ChannelPyClaw, ends=channel.ends))
    contenders = {"staggered": _ours("staggered"), "PyClaw": peer}
    return Race(title, channel.known, (1e-3, 1e-4), "PyClaw", contenders, coarsest, patience=4.0)


def _barenblatt() -> Race:
    ours = {name: _ours_without_set_up(name) for name in ("staggered", "porous-medium")}
    contenders: dict[str, Contender] = ours | {"py-pde": _py_pde}
    known = rough("barenblatt")
    return Race("Barenblatt's solution", known, (1e-3, 1e-5), "py-pde", contenders, coarsest=32)


RACES = {
    **{f"wave-{epsilon:g}": _wave(epsilon) for epsilon in (1, 0.01, 1e-3)},
    "stoker": _stoker(),
    "macdonald": _channel("MacDonald's channel", channels.macdonald(), coarsest=64),
    "pipeline": _channel("Gas pipeline", channels.pipeline(), coarsest=8),
    "barenblatt": _barenblatt(),
}


def run_race(name: str) -> Iterator[Row]:
    race, errors, seconds = RACES[name], {}, {}
    cases = {
        n: apwb.Case(**race.known.case, cells=n) for n in (race.coarsest << k for k in range(13))
    }
    for contender, prepare in race.contenders.items():
        prepare(cases[race.coarsest])()  # loads or compiles
        for cells, case in cases.items():
            key = contender, cells
            seconds[key], rho = timed(prepare(case))
            exact = race.known.exact(case.grid.x, case.t_end)[0]
            errors[key] = apwb.error_norm(rho, exact, case.grid.dx) / race.known.scale
            if errors[key] < min(race.targets) or seconds[key] > race.patience:
                break
    # All take turns, and the long runs drop out early. One that missed its target is only a bound.
    repeated = [k for k in seconds if seconds[k] < race.patience or errors[k] < min(race.targets)]
    for done in range(1, MOST_ROUNDS):
        for contender, cells in repeated:
            best = seconds[contender, cells]
            if done == 1 or done * best < REPEAT_SECONDS:
                again, _ = timed(race.contenders[contender](cases[cells]))
                seconds[contender, cells] = min(best, again)
    for (contender, cells), error in errors.items():
        facts = {"problem": name, "contender": contender, "cells": cells, "error": error}
        yield facts | {"quantity": "seconds", "value": seconds[contender, cells]}


def small_run() -> Iterator[Row]:
    """A run of 32 cells and one step, which is all set-up."""
    case = apwb.Case(**wave(1, 1, gamma=2).case, cells=32).replace(t_end=1e-9)
    runs = {name: prepare(case) for name, prepare in RACES["wave-1"].contenders.items()}
    for name, value in best_of(300, runs).items():
        facts = {"problem": "set-up", "contender": name, "cells": case.cells}
        yield facts | {"quantity": "seconds", "value": value}


def stiff_sod() -> Iterator[Row]:
    keys = {"epsilon": 1e-3, "beta": 1, "gamma": 1.4, "potential": "x", "domain": (0, 1)}
    coarse = apwb.Case(
        **keys, cells=1000, density="where(x < 0.5, 1, 0.125)", boundary="wall", t_end=0.2
    )
    fine, sample = coarse.replace(cells=10_000), 20_000
    papers, limit = apwb.solve(coarse), apwb.solve(coarse, "porous-medium").rho
    short_run = partial(scheme_class("ap-wb")(discretise(fine)).advance, math.inf, sample)
    seconds = best_of(2, {"ap-wb": short_run})
    apwb.solve(coarse, "staggered")  # loads or compiles
    seconds["staggered"], solution = timed(partial(apwb.solve, fine, "staggered"))
    ours = solution.rho.reshape(coarse.cells, -1).mean(axis=1)
    seconds["ap-wb"] *= 100 * papers.steps / sample  # extrapolated: its steps grow like N²
    for name, rho, cells in (("ap-wb", papers.rho, coarse.cells), ("staggered", ours, fine.cells)):
        facts = {"contender": name, "problem": "stiff sod"}
        yield facts | {"cells": fine.cells, "quantity": "seconds", "value": seconds[name]}
        distance = apwb.error_norm(rho, limit, coarse.grid.dx)
        yield facts | {"cells": cells, "quantity": "distance from the limit", "value": distance}
