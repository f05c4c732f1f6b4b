"""The benchmark's measurements in words, for docs/performance.md."""

import os
import platform
from collections.abc import Iterator
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
import pandas as pd
from llvmlite.binding import get_host_cpu_name

from benchmarks.races.line import RACES, Race

#: Times within this factor count as the same.
LEVEL = 1.05


class Lead(NamedTuple):
    """The peer's time to reach an error over ours. A run that fell short makes it a bound."""

    ratio: float
    we_reached: bool
    peer_reached: bool

    @property
    def is_win(self) -> bool:
        return self.we_reached and self.ratio >= LEVEL

    def __str__(self) -> str:
        if not self.we_reached and not (self.peer_reached and self.ratio < 1):
            return "**not reached**"
        if not self.peer_reached and not self.is_win:
            return "**undecided**"
        if self.we_reached and 1 / LEVEL < self.ratio < LEVEL:
            return "**level**"
        bound = "" if self.we_reached and self.peer_reached else "over "
        if self.is_win:
            return f"{bound}{digits(self.ratio)} times as fast"
        return f"**{bound}{digits(1 / self.ratio)} times as slow**"


def rows(data: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return data[np.all([data[key] == value for key, value in wanted.items()], axis=0)]


def value(data: pd.DataFrame, **wanted: object) -> float:
    return float(rows(data, **wanted).value.item())


def digits(number: float) -> str:
    """Two digits, which is more than a shared machine repeats."""
    return f"{float(f'{number:.2g}'):,.10g}"


def races_in(data: pd.DataFrame) -> Iterator[tuple[Race, pd.DataFrame]]:
    for name, runs in data.dropna(subset="error").groupby("problem", sort=False):
        yield RACES[name], runs


def time_to(runs: pd.DataFrame, error: float) -> tuple[float, bool]:
    """Seconds to reach an error, interpolated between meshes; or else of the last, failed try."""
    runs = runs.assign(value=runs.value[::-1].cummin())  # a finer mesh may happen to be quicker
    reached = np.flatnonzero(runs.error <= error)
    if not reached.size:
        return runs.value.iloc[-1], False
    pair = np.log(runs[["error", "value"]].iloc[max(reached[0] - 1, 0) : reached[0] + 1][::-1])
    return float(np.exp(np.interp(np.log(error), pair.error, pair.value))), True


def lead(race: Race, runs: pd.DataFrame, error: float, scheme: str = "staggered") -> Lead:
    ours, we_reached = time_to(rows(runs, contender=scheme), error)
    theirs, peer_reached = time_to(rows(runs, contender=race.peer), error)
    return Lead(theirs / ours, we_reached, peer_reached)


def _error(target: float) -> str:
    return f"{target:.0e}".replace("e-0", "e-")


def leads(data: pd.DataFrame) -> str:
    """The table of `staggered` against its peer in each race."""
    table = [["Problem", "Peer", "To a rough error", "To a fine error"], ["---"] * 4]
    for race, runs in races_in(data):
        cells = [f"{_error(error)}: {lead(race, runs, error)}" for error in race.targets]
        table.append([race.title, race.peer, *cells])
    return "\n".join(f"| {' | '.join(row)} |" for row in table)


def _over_numpy(data: pd.DataFrame, gamma: float, cells: int) -> str:
    """The range, over the states timed, of the twin's cost over the kernel's."""
    costs = rows(data, gamma=gamma, cells=cells, quantity="ns per cell-step")
    wide = costs.pivot(index="problem", columns="contender", values="value")
    ratios = wide["NumPy"] / wide["ap-wb"]
    return " to ".join(dict.fromkeys([digits(ratios.min()), digits(ratios.max())]))


def _summary(data: pd.DataFrame) -> str:
    wins = [lead(race, runs, e).is_win for race, runs in races_in(data) for e in race.targets]
    return (
        f"At N = 1000, the paper's scheme runs {_over_numpy(data, 1, 1000)} times as fast as plain "
        f"NumPy for γ = 1, and {_over_numpy(data, 1.4, 1000)} times for γ = 1.4.\n"
        f"At equal error, `staggered` is ahead of its peer in {sum(wins)} of these {len(wins)} "
        f"comparisons:\n\n{leads(data)}"
    )


def _losses(data: pd.DataFrame) -> Iterator[str]:
    for race, runs in races_in(data):
        for scheme in (name for name in race.contenders if name != race.peer):
            outcomes = {error: lead(race, runs, error, scheme) for error in race.targets}
            lost = [f"to {_error(e)}, {each}" for e, each in outcomes.items() if not each.is_win]
            if lost:
                yield f"{race.title}, `{scheme}` against {race.peer}: {'; '.join(lost)}."
    yield (
        "On larger meshes NumPy's cost per call counts for less: at N = 10,000 the lead of the "
        f"paper's scheme is {_over_numpy(data, 1, 10_000)} times for γ = 1, and "
        f"{_over_numpy(data, 1.4, 10_000)} for γ = 1.4."
    )


def _others(data: pd.DataFrame) -> Iterator[str]:
    def seconds(problem: str) -> pd.Series:
        return rows(data, problem=problem, quantity="seconds").set_index("contender").value

    small = (1e3 * seconds("set-up")).map(digits)
    yield (
        f"**A small run,** of 32 cells and one step, takes {small['ap-wb']} ms with `ap-wb`, "
        f"{small['staggered']} ms with `staggered` and {small['PyClaw']} ms with PyClaw."
    )
    sod = seconds("stiff sod")
    distance = rows(data, quantity="distance from the limit").set_index("contender").value
    yield (
        f"**Stiff Sod.** At N = 10,000 `staggered` is {digits(sod['ap-wb'] / sod['staggered'])} "
        "times as fast as `ap-wb` (extrapolated), and "
        f"{digits(distance['ap-wb'] / distance['staggered'])} times as close to the limit as "
        "`ap-wb` is at N = 1000."
    )
    step = seconds("interaction")
    yield (
        "**An interaction** makes a step at N = 1000 cost "
        f"{digits(step['with'] / step['without'])} times as much."
    )
    size = rows(data, quantity="bytes per cell", cells=100_000).set_index("contender").value
    yield (
        f"**Memory** peaks at {size['ap-wb']:.0f} bytes a cell with `ap-wb`, and "
        f"{size['staggered']:.0f} with `staggered`."
    )
    start, make = seconds("start-up"), seconds("make")
    yield (
        f"**A small `apwb run`** takes {digits(start['apwb run'] / start['imports'])} times as "
        "long as importing its dependencies."
    )
    yield f"**The whole paper** takes {make['wall']:.0f} s, and {make['CPU']:.0f} s of CPU time."


def machine() -> str:
    names = "numpy", "numba", "clawpack", "py-pde"
    packages = ", ".join(f"{name} {version(name)}" for name in names)
    cores = f"{os.cpu_count()} {platform.machine()} cores (`{get_host_cpu_name()}` to LLVM)"
    return f"Measured on {cores}, with Python {platform.python_version()}, {packages}."


def blocks(data: pd.DataFrame) -> dict[str, str]:
    """The text for each marked block of the page."""
    lists = {"losses": _losses(data), "others": _others(data)}
    bullets = {name: "\n".join(f"- {item}" for item in items) for name, items in lists.items()}
    return {"summary": _summary(data), **bullets}
