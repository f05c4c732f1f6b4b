"""The benchmark's measurements as tables and a figure."""

import os
import platform
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from llvmlite.binding import get_host_cpu_name
from matplotlib.figure import Figure

from apwb_paper.style import GREY, ORANGE, SCHEMES, VERMILION, number, panels
from benchmarks.accuracy import TARGETS

LOOKS: dict[str, dict[str, Any]] = {
    "ap-wb": SCHEMES["ap-wb"] | {"marker": "o"},
    "staggered": SCHEMES["staggered"] | {"marker": "s"},
    "porous-medium": {"color": "#56B4E9", "marker": "x"},
    "NumPy": {"color": "black", "marker": "+", "linestyle": ":"},
    "PyClaw": {"color": VERMILION, "marker": "^", "linestyle": "--"},
    "py-pde": {"color": ORANGE, "marker": "v", "linestyle": ":"},
}


def _rows(data: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return data[np.all([data[key] == value for key, value in wanted.items()], axis=0)]


def _value(data: pd.DataFrame, **wanted: object) -> float:
    return float(_rows(data, **wanted).value.item())


def _races(data: pd.DataFrame) -> Iterator[tuple[str, float, pd.DataFrame]]:
    for (problem, epsilon), race in data.dropna(subset="error").groupby(
        ["problem", "epsilon"], sort=False
    ):
        yield problem, epsilon, race


def _time_to(runs: pd.DataFrame, error: float) -> tuple[float, bool]:
    """Seconds to reach an error, interpolated between meshes; or else of the last, failed try."""
    runs = runs.assign(value=runs.value[::-1].cummin())  # a finer mesh may happen to be quicker
    reached = np.flatnonzero(runs.error <= error)
    if not reached.size:
        return runs.value.iloc[-1], False
    pair = np.log(runs[["error", "value"]].iloc[max(reached[0] - 1, 0) : reached[0] + 1][::-1])
    return float(np.exp(np.interp(np.log(error), pair.error, pair.value))), True


def _digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}" if value >= 0.01 else f"{value:.1e}"


def _table(heading: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *rows])


def _costs(data: pd.DataFrame) -> str:
    costs = _rows(data, quantity="ns per cell-step", problem="waves")
    wide = costs.pivot(index=["gamma", "contender"], columns="cells", values="value")
    rows = [[f"{gamma:g}", name, *map(_digits, row)] for (gamma, name), row in wide.iterrows()]
    return _table(["γ", "ns per cell-step", *(f"N = {cells:,.0f}" for cells in wide)], rows)


def _times(data: pd.DataFrame) -> str:
    rows = []
    for problem, epsilon, race in _races(data):
        for error in TARGETS[problem]:
            times = {name: _time_to(runs, error) for name, runs in race.groupby("contender")}
            cells = {name: "> " * (not ok) + _digits(1e3 * t) for name, (t, ok) in times.items()}
            rows.append(
                [
                    f"{problem}, ε = {epsilon:g}",
                    f"{error:.0e}",
                    *(cells.get(n, "") for n in LOOKS if n != "NumPy"),
                ]
            )
    return _table(["ms to reach", "error", *(name for name in LOOKS if name != "NumPy")], rows)


def _ratios(data: pd.DataFrame) -> Iterator[tuple[str, float]]:
    def cost(name: str, gamma: float, cells: int = 1000, state: str = "waves") -> float:
        return _value(data, contender=name, gamma=gamma, cells=cells, problem=state)

    def seconds(name: str, problem: str) -> float:
        return _value(data, contender=name, problem=problem, quantity="seconds")

    for gamma in (1, 1.4, 2):
        for state in ("equilibrium", "waves", "shock"):
            ratio = cost("NumPy", gamma, state=state) / cost("ap-wb", gamma, state=state)
            yield f"NumPy over ap-wb, γ = {gamma}, N = 1000, {state}", ratio
    yield "PyClaw over ap-wb, γ = 2, N = 1000, waves", cost("PyClaw", 2) / cost("ap-wb", 2)
    for gamma in (1, 1.4):
        limit = _rows(data, contender="arithmetic limit", gamma=gamma).set_index("quantity").value
        share = limit["ns per cell-step"] / cost("ap-wb", gamma)
        yield (
            f"ap-wb's share of the peak of {limit['peak Gflop/s']:.0f} Gflop/s, γ = {gamma}",
            share,
        )
    for name, gamma in (("ap-wb", 1), ("ap-wb", 1.4), ("staggered", 1.4)):
        yield (
            f"{name}, γ = {gamma}: cost at N = 100,000 over N = 1000",
            cost(name, gamma, 100_000) / cost(name, gamma),
        )
    for name in ("ap-wb", "staggered"):
        size = _value(data, contender=name, cells=100_000, quantity="bytes per cell")
        yield f"{name}: peak bytes per cell at N = 100,000", size
    ratio = seconds("ap-wb", "stiff sod") / seconds("staggered", "stiff sod")
    yield "Stiff Sod, N = 10,000: time of ap-wb (extrapolated) over staggered", ratio
    distance = _rows(data, quantity="distance from the limit").set_index("contender").value
    yield (
        "Stiff Sod: error of ap-wb at N = 1000 over staggered at 10,000",
        distance["ap-wb"] / distance["staggered"],
    )
    yield (
        "Small `apwb run` over importing its dependencies",
        seconds("apwb run", "start-up") / seconds("imports", "start-up"),
    )
    wall, cpu, solving = (seconds(name, "pipeline") for name in ("wall", "CPU", "solving"))
    yield f"Pipeline: share of its {cpu:.0f} CPU seconds not spent solving", 1 - solving / cpu
    yield (
        f"Pipeline: share of its {wall:.0f} seconds that the cores were busy",
        cpu / (wall * min(4, os.cpu_count() or 1)),
    )


def markdown(data: pd.DataFrame) -> str:
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "clawpack", "py-pde")
    )
    machine = f"{os.cpu_count()} {platform.machine()} cores (`{get_host_cpu_name()}` to LLVM)"
    ratios = _table(
        ["Within one run", ""], [[name, _digits(value)] for name, value in _ratios(data)]
    )
    about = f"Measured on {machine}, with Python {platform.python_version()}, {packages}."
    return "\n\n".join([about, ratios, _costs(data), _times(data)])


def figure(data: pd.DataFrame) -> Figure:
    picture, axes = panels(3, 3, height=7.2)
    letters = iter("ABCDEFGH")
    for panel, (gamma, costs) in zip(
        axes[0], _rows(data, quantity="ns per cell-step").groupby("gamma"), strict=True
    ):
        for name, rows in _rows(costs, problem="waves").groupby("contender"):
            panel.loglog(rows.cells, rows.value, **LOOKS[name] | {"label": name})
        panel.axhline(
            _value(costs, contender="arithmetic limit"),
            color=GREY,
            linewidth=0.8,
            label="arithmetic limit",
        )
        panel.set(
            title=rf"({next(letters)})  $\gamma = {gamma:g}$",
            xlabel="$N$",
            ylabel="ns per cell-step",
        )
    for panel, (problem, epsilon, race) in zip(axes.flat[3:], _races(data), strict=False):
        for name, rows in race.groupby("contender"):
            panel.loglog(rows.value, rows.error, **LOOKS[name] | {"label": name})
        title = rf"({next(letters)})  {problem}, $\varepsilon = {number(epsilon)}$"
        panel.set(title=title, xlabel="seconds", ylabel=r"relative $L^1$ error")
    for panel in axes.flat:
        panel.margins(x=0.06)
    axes.flat[-1].axis("off")
    entries = {
        name: line
        for panel in axes.flat
        for line, name in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    axes.flat[-1].legend(entries.values(), entries, loc="center")
    return picture
