"""How a race is run."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import apwb
from apwb.exact import Vortex
from apwb.physics.grid import Array
from apwb.schemes import scheme_class
from benchmarks.timing import Row, timed

#: A run is repeated for about this long; at least twice, and at most so many times.
REPEAT_SECONDS, MOST_ROUNDS = 0.7, 15
#: A run this long averages over the machine's moods, and is timed once.
LONG_SECONDS = 5.0

#: It is given a case, off the clock, and returns the run that is timed.
Contender = Callable[[apwb.Case], Callable[[], Array]]


class Race(NamedTuple):
    """Our schemes against the fastest of the `peers`, which may be set-ups of one solver.

    Each goes through the `meshes`, until it reaches the last of the target errors or a run takes
    more than `patience` seconds. With no `targets`, the peers run the first mesh alone, and
    their least error there is the target.
    """

    title: str
    case: Callable[[int], apwb.Case]
    meshes: Sequence[int]
    error: Callable[[apwb.Case, Array], float]
    targets: tuple[float, ...]
    ours: dict[str, Contender]
    peers: dict[str, Contender]
    patience: float
    #: The lead at the last target that we ask of `staggered`, and the one that we hope for.
    goals: tuple[float, float] | None = None

    @property
    def contenders(self) -> dict[str, Contender]:
        return self.peers | self.ours


def started(case: apwb.Case, scheme: str = "staggered") -> apwb.Scheme:
    return scheme_class(scheme, case.ndim)(case.problem())


def advance(running: apwb.Scheme, t: float) -> tuple[Array, Array]:
    """ρ and q at the time t."""
    while running.t < t:
        running.advance(t, sys.maxsize // 2)
    return running.fields()


def stepping(scheme: str, field: int = 0) -> Contender:
    """One of our schemes, set up off the clock. It gives ρ, or q if `field` is 1."""

    def prepare(case: apwb.Case) -> Callable[[], Array]:
        running = started(case, scheme)
        return lambda: advance(running, case.t_end)[field]

    return prepare


def load_multigrid() -> None:
    """Load or compile it, which a coarse mesh of another problem may not."""
    stepping("staggered")(Vortex(froude=0.01).case(cells=20))()


def run_race(name: str, race: Race) -> Iterator[Row]:
    case_on = cache(race.case)
    errors: dict[tuple[str, int], float] = {}
    seconds: dict[tuple[str, int], float] = {}

    def refine(rivals: dict[str, Contender], target: float) -> None:
        """A rival also drops out if another is both quicker and closer, once runs are dear."""
        for mesh in race.meshes:
            for who, prepare in rivals.items():
                seconds[who, mesh], result = timed(prepare(case_on(mesh)))
                errors[who, mesh] = race.error(case_on(mesh), result)
            scores = {who: (seconds[who, mesh], errors[who, mesh]) for who in rivals}
            rivals = {
                who: rivals[who]
                for who, (time, error) in scores.items()
                if error > target
                and time <= race.patience
                and not any(REPEAT_SECONDS < t < time and e < error for t, e in scores.values())
            }

    refine(race.peers, min(race.targets, default=float("inf")))
    target = min(race.targets or errors.values())
    if case_on(race.meshes[0]).ndim == 2:
        load_multigrid()
    for who, prepare in race.ours.items():
        prepare(case_on(race.meshes[0]))()  # loads or compiles
        refine({who: prepare}, target)
    # All take turns, and the long runs drop out early. One that missed its target is only a bound.
    repeated = [key for key in seconds if seconds[key] < race.patience or errors[key] <= target]
    for done in range(1, MOST_ROUNDS):
        for contender, mesh in repeated:
            best = seconds[contender, mesh]
            if done * best < (LONG_SECONDS if done == 1 else REPEAT_SECONDS):
                again, _ = timed(race.contenders[contender](case_on(mesh)))
                seconds[contender, mesh] = min(best, again)
    for (contender, mesh), error in errors.items():
        facts = {"problem": name, "contender": contender, "cells": case_on(mesh).grid.size}
        yield facts | {"error": error, "quantity": "seconds", "value": seconds[contender, mesh]}
