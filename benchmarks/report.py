"""From the measurements to who is ahead, and by how much."""

import os
import platform
from collections.abc import Iterator
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
import pandas as pd
from llvmlite.binding import get_host_cpu_name

from benchmarks.races import line, plane
from benchmarks.races.race import Race
from benchmarks.timing import Row

RACES = line.RACES | plane.RACES
#: Times within this factor count as the same, since a ratio moves as much from run to run.
LEVEL = 1.2


class Finish(NamedTuple):
    """The time to an error, or else that of the last, failed try; and the mesh of that run."""

    seconds: float
    reached: bool
    cells: int


def rows(data: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return data[np.all([data[key] == value for key, value in wanted.items()], axis=0)]


def races_in(data: pd.DataFrame) -> Iterator[tuple[str, Race, pd.DataFrame]]:
    for name, runs in data[data.part.isin(RACES)].groupby("part", sort=False):
        yield name, RACES[name], runs


def targets(race: Race, runs: pd.DataFrame) -> tuple[float, ...]:
    return race.targets or (runs.error[runs.contender.isin(race.peers)].min(),)


def time_to(runs: pd.DataFrame, error: float) -> Finish:
    """It is interpolated between the meshes on either side of the error."""
    runs = runs.assign(value=runs.value[::-1].cummin())  # a finer mesh may happen to be quicker
    reached = np.flatnonzero(runs.error <= error * (1 + 1e-6))
    if not reached.size:
        return Finish(runs.value.iloc[-1], False, runs.cells.iloc[-1])
    pair = np.log(runs[["error", "value"]].iloc[max(reached[0] - 1, 0) : reached[0] + 1][::-1])
    seconds = float(np.exp(np.interp(np.log(error), pair.error, pair.value)))
    return Finish(seconds, True, runs.cells.iloc[reached[0]])


def _best_peer(race: Race, runs: pd.DataFrame, error: float) -> tuple[str, Finish]:
    """The quickest to reach the error, or else the one that came nearest."""
    by_peer = runs[runs.contender.isin(race.peers)].groupby("contender")
    finishes = {name: time_to(own, error) for name, own in by_peer}
    if through := [name for name, finish in finishes.items() if finish.reached]:
        best = min(through, key=lambda name: finishes[name].seconds)
    else:
        best = min(finishes, key=lambda name: rows(runs, contender=name).error.min())
    return best, finishes[best]


def _in_words(ours: Finish, theirs: Finish) -> tuple[str, bool]:
    """The outcome, and whether we win. A run that fell short makes the ratio a bound."""
    ratio = theirs.seconds / ours.seconds
    bound = "" if ours.reached and theirs.reached else "over "
    factor = f"{bound}{float(f'{max(ratio, 1 / ratio):.2g}'):,.10g} times"
    if ours.reached and ratio >= LEVEL:
        return f"{factor} as fast", True
    if not ours.reached and not (theirs.reached and ratio < 1):
        return "not reached", False
    if not theirs.reached:
        return "undecided", False
    return ("level" if ours.reached and ratio > 1 / LEVEL else f"{factor} as slow"), False


def _leads(name: str, race: Race, runs: pd.DataFrame) -> Iterator[Row]:
    bound, aim = race.goals or (None, None)
    for error in targets(race, runs):
        peer, theirs = _best_peer(race, runs, error)
        for scheme in race.ours:
            ours = time_to(rows(runs, contender=scheme), error)
            outcome, wins = _in_words(ours, theirs)
            yield {
                "race": name,
                "title": race.title,
                "scheme": scheme,
                "peer": peer,
                "error": error,
                "cells": ours.cells,
                "peer_cells": theirs.cells,
                "seconds": ours.seconds,
                "peer_seconds": theirs.seconds,
                "ratio": theirs.seconds / ours.seconds,
                "outcome": outcome,
                "wins": wins,
                "bound": bound,
                "aim": aim,
            }


def leads(data: pd.DataFrame) -> pd.DataFrame:
    """A row for each race, target error and scheme of ours."""
    return pd.DataFrame([lead for entry in races_in(data) for lead in _leads(*entry)])


def machine() -> str:
    names = "numpy", "numba", "clawpack", "anuga", "py-pde", "landlab", "pyamg"
    packages = ", ".join(f"{name} {version(name)}" for name in names)
    cores = f"{os.cpu_count()} {platform.machine()} cores (`{get_host_cpu_name()}` to LLVM)"
    return f"{cores}, with Python {platform.python_version()}, {packages}"
