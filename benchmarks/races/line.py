"""The races in one dimension."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import apwb
from apwb.physics.grid import Array
from apwb.schemes import scheme_class
from apwb_paper.beyond.known_solutions import Known, rough, wave
from benchmarks.peers.claw import ChannelPyClaw, PyClaw, RelaxingPyClaw
from benchmarks.peers.py_pde import porous_medium
from benchmarks.races import channels
from benchmarks.races.race import Contender, Race, stepping
from benchmarks.timing import Row, best_of, timed


def _ours(scheme: str) -> Contender:
    return lambda case: lambda: apwb.solve(case, scheme, history=False).rho


def _pyclaw(build: Callable[[apwb.Problem], PyClaw]) -> dict[str, Contender]:
    def prepare(case: apwb.Case) -> Callable[[], Array]:
        problem = case.problem()  # our sampling is not charged to it
        return lambda: build(problem).run_to(case.t_end)

    return {"PyClaw": prepare}


def _race(
    title: str,
    known: Known,
    targets: tuple[float, ...],
    peers: dict[str, Contender],
    ours: dict[str, Contender] | None = None,
    coarsest: int = 16,
    patience: float = 1.5,
) -> Race:
    def error(case: apwb.Case, rho: Array) -> float:
        exact = known.exact(case.grid.x, case.t_end)[0]
        return apwb.error_norm(rho, exact, case.grid.dx) / known.scale

    def case(cells: int) -> apwb.Case:
        return apwb.Case(**known.case, cells=cells)

    meshes = [coarsest << k for k in range(13)]
    ours = ours or {"staggered": _ours("staggered")}
    return Race(title, case, meshes, error, targets, ours, peers, patience)


def _wave(epsilon: float) -> Race:
    peer = _pyclaw(partial(RelaxingPyClaw, limited=False))
    ours = {name: _ours(name) for name in ("staggered", "ap-wb")}
    title = f"Smooth wave, ε = {epsilon:g}"
    return _race(title, wave(epsilon, 1, gamma=2), (1e-3, 1e-5), peer, ours)


def _stoker() -> Race:
    peer = _pyclaw(partial(PyClaw, limited=True))
    return _race("Stoker's dam break", rough("stoker"), (1e-3, 1e-4), peer)


def _channel(title: str, channel: channels.Channel, coarsest: int) -> Race:
    peer = _pyclaw(partial(ChannelPyClaw, ends=channel.ends))
    return _race(title, channel.known, (1e-3, 1e-4), peer, coarsest=coarsest, patience=4.0)


def _barenblatt() -> Race:
    ours = {name: stepping(name) for name in ("staggered", "porous-medium")}
    peer: dict[str, Contender] = {"py-pde": porous_medium}
    return _race("Barenblatt's solution", rough("barenblatt"), (1e-3, 1e-5), peer, ours, 32)


RACES = {
    **{f"wave-{epsilon:g}": _wave(epsilon) for epsilon in (1, 0.01, 1e-3)},
    "stoker": _stoker(),
    "macdonald": _channel("MacDonald's channel", channels.macdonald(), coarsest=64),
    "pipeline": _channel("Gas pipeline", channels.pipeline(), coarsest=8),
    "barenblatt": _barenblatt(),
}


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
    short_run = partial(scheme_class("ap-wb")(fine.problem()).advance, math.inf, sample)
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
