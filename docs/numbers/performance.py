"""What the manual quotes of the benchmark. A part that has no stored rows says so."""

import math
from collections.abc import Callable
from functools import cache, partial

import pandas as pd

from apwb_paper.manual import grid, number, percent, stored
from apwb_paper.settings import ROOT

RESULTS = "benchmarks/results"
UNMEASURED = "(not measured)"
FLOWS = "no friction", "stiff friction"
HEADLINES = "island", "vortex", "storm", "stoker", "pipeline"


class Unmeasured(LookupError):
    """The stored results lack a part."""


@cache
def _stored(name: str) -> pd.DataFrame:
    return stored(f"{RESULTS}/{name}.csv")


def _rows(table: str, **wanted: object) -> pd.DataFrame:
    rows = _stored(table)
    for key, value in wanted.items():
        rows = rows[rows[key] == value]
    if rows.empty:
        raise Unmeasured(wanted)
    return rows


def _value(part: str, **wanted: object) -> float:
    return float(_rows("benchmark", part=part, **wanted).value.item())


def _ratio(part: str, column: str, above: object, below: object, **wanted: object) -> float:
    return _value(part, **wanted, **{column: above}) / _value(part, **wanted, **{column: below})


def _digits(value: float) -> str:
    """Two digits, which is more than a shared machine repeats."""
    return f"{float(f'{value:.2g}'):,.10g}"


def _or_unmeasured(text: Callable[[], str]) -> str:
    try:
        return text()
    except Unmeasured:
        return UNMEASURED + "\n" * (text in (_steps, _pyamg))  # a table's marker starts a line


def _outcome(lead: pd.Series) -> str:
    return str(lead.outcome) if lead.wins else f"**{lead.outcome}**"


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _plane() -> str:
    leads = _rows("leads", scheme="staggered").dropna(subset="bound")
    rows = [
        [
            lead.title,
            lead.peer,
            percent(lead.error),
            _outcome(lead),
            f"{lead.bound:g} times: {_verdict(lead.wins and lead.ratio >= lead.bound)}",
            f"{lead.aim:g} times: {_verdict(lead.wins and lead.ratio >= lead.aim)}",
        ]
        for _, lead in leads.iterrows()
    ]
    return grid(
        ["Problem", "Fastest peer", "Error", "`staggered` is", "Goal", "Aim"],
        rows or [[UNMEASURED] * 6],
    )


def _line(staggered: bool) -> str:
    leads = _stored("leads")
    leads = leads[leads.bound.isna() & ((leads.scheme == "staggered") == staggered)]
    rows = [
        [title, *([] if staggered else [f"`{scheme}`"]), pair.peer.iloc[0]]
        + [f"{number(lead.error)}: {_outcome(lead)}" for _, lead in pair.iterrows()]
        for (title, scheme), pair in leads.groupby(["title", "scheme"], sort=False)
    ]
    ours = [] if staggered else ["Scheme"]
    return grid(["Problem", *ours, "Peer", "To a rough error", "To a fine error"], rows)


def _wins() -> str:
    leads = _rows("leads", scheme="staggered")
    lost = [
        f"{lead.title}, to an error of {number(lead.error)} ({lead.outcome})"
        for lead in leads[~leads.wins].itertuples()
    ]
    tally = f"{leads.wins.sum()} of the {len(leads)} races on this page"
    return f"{tally}. It does not win on {'; '.join(lost)}" if lost else tally


def _step(flow: str, side: int) -> float:
    return _value("scaling", problem=flow, cells=side**2, quantity="ns per cell-step")


def _steps() -> str:
    def iterations(flow: str, side: int) -> str:
        rows = _rows("benchmark", part="scaling", problem=flow, cells=side**2)
        counts = rows.value[rows.quantity == "iterations per solve"]
        return f", with {counts.item():.1f} iterations" if len(counts) else ""

    sides = [math.isqrt(int(n)) for n in _rows("benchmark", part="scaling").cells.unique()]
    rows = [
        [f"{side}²"] + [f"{_digits(_step(f, side))} ns{iterations(f, side)}" for f in FLOWS]
        for side in sides
    ]
    return grid(["Cells", "No friction", "Stiff friction"], rows)


def _growth(flow: str) -> float:
    return _step(flow, 2000) / _step(flow, 250)


def _memory(problem: str) -> float:
    """Bytes for each cell."""
    peak = _rows("benchmark", part="memory", problem=problem, quantity="bytes")
    return float((peak.value / peak.cells).item())


def _compiling(scheme: str, problem: str) -> float:
    return _value("compiling", contender=scheme, problem=problem)


def _second_thread() -> float:
    return _ratio("threads", "contender", "threads: 1", "threads: 2")


def _large_meshes() -> str:
    def row(title: str, measure: Callable[[], float], sense: str, goal: float, unit: str) -> list:
        try:
            value = measure()
        except Unmeasured:
            return [title, UNMEASURED, f"{sense} {goal:g} {unit}"]
        verdict = _verdict(value < goal if sense == "under" else value >= goal)
        return [title, f"{number(value, digits=3)} {unit}", f"{sense} {goal:g} {unit}: {verdict}"]

    slight, small = ("under", 1.5, "times"), ("under", 400, "bytes")
    rows = [
        row("A cell's step on 2000² cells, over 250²", partial(_growth, FLOWS[0]), *slight),
        row("The same with stiff friction", partial(_growth, FLOWS[1]), *slight),
        row("Memory for each cell, on 4000² cells", partial(_memory, "island"), *small),
        row("The same with stiff friction", partial(_memory, FLOWS[1]), *small),
        row("A second thread's gain, on 400 × 250 cells", _second_thread, "at least", 1.5, "times"),
        row(
            "Compiling, on the first run", partial(_compiling, "staggered", "2D"), "under", 30, "s"
        ),
    ]
    return grid(["What", "Measured", "Goal"], rows)


def _pyamg() -> str:
    """A step sets its solver up once, and solves twice."""
    wide = _rows("benchmark", part="pyamg").pivot_table(
        "value", "contender", "quantity", sort=False
    )
    set_up, solve = wide["seconds to set up"], wide["seconds to solve"]
    step = set_up + 2 * solve
    rows = [
        [name, f"{count:.0f}"]
        + [
            _digits(each)
            for each in (1e3 * set_up[name], 1e3 * solve[name], step[name] / step.ours)
        ]
        for name, count in wide["iterations per solve"].items()
    ]
    return grid(["Solver", "Iterations", "Set-up (ms)", "Solve (ms)", "A step, over ours"], rows)


def _over_numpy(gamma: float, cells: int) -> str:
    """The range, over the states timed, of the twin's cost over the kernel's."""
    costs = _rows(
        "benchmark", part="cell-cost", gamma=gamma, cells=cells, quantity="ns per cell-step"
    )
    wide = costs.pivot(index="problem", columns="contender", values="value")
    ratios = wide["NumPy"] / wide["ap-wb"]
    return " to ".join(dict.fromkeys([_digits(ratios.min()), _digits(ratios.max())]))


def _repair() -> str:
    """The range, over the states, gases and meshes timed, of the repair's cost over `ap-wb`'s."""
    costs = _rows("benchmark", part="repair")
    wide = costs.pivot(index=["problem", "gamma", "cells"], columns="contender", values="value")
    ratios = wide["ap-wb-repaired"] / wide["ap-wb"]
    return f"{_digits(ratios.min())} to {_digits(ratios.max())}"


def _headline(race: str) -> str:
    """Such as "3.1 times as fast", at the race's finest error."""
    return str(_rows("leads", race=race, scheme="staggered").outcome.iloc[-1])


def numbers() -> dict[str, object]:
    size = {"quantity": "bytes per cell", "cells": 100_000}
    sod = "stiff-sod", "contender", "ap-wb", "staggered"
    rate = {"quantity": "GB/s"}
    rounded: dict[str, Callable[[], float]] = {
        "bytes_moved": lambda: _value("bandwidth", quantity="bytes per cell-step"),
        "bandwidth": lambda: _value("bandwidth", contender="bare loop", **rate),
        "largest": lambda: _value("memory", problem="island", quantity="bytes") / 1e9,
        "compile_paper": lambda: _compiling("ap-wb", "1D"),
        "compile_line": lambda: _compiling("staggered", "1D"),
        "compile_plane": lambda: _compiling("staggered", "2D"),
        "compile_stiff": lambda: _compiling("staggered", "2D, then stiff"),
        "small_paper": lambda: 1e3 * _value("set-up", contender="ap-wb"),
        "small_staggered": lambda: 1e3 * _value("set-up", contender="staggered"),
        "small_pyclaw": lambda: 1e3 * _value("set-up", contender="PyClaw"),
        "sod_time": lambda: _ratio(*sod, quantity="seconds"),
        "interaction": lambda: _ratio("interaction", "contender", "with", "without"),
        "small_plane": lambda: _value("observers", problem="plane", quantity="ns per cell-step"),
        "bytes_paper": lambda: _value("cell-cost", contender="ap-wb", **size),
        "bytes_line": lambda: _value("cell-cost", contender="staggered", **size),
        "start_up": lambda: _ratio("start-up", "contender", "apwb run", "imports"),
    }
    texts: dict[str, Callable[[], str]] = {
        "plane": _plane,
        "line": lambda: _line(staggered=True),
        "other_schemes": lambda: _line(staggered=False),
        "wins": _wins,
        "steps": _steps,
        "large_meshes": _large_meshes,
        "pyamg": _pyamg,
        "repair": _repair,
        "dry_land": lambda: percent(_ratio("dry-land", "problem", "a tenth wet", "all wet")),
        "bandwidth_share": lambda: percent(
            _ratio("bandwidth", "contender", "staggered", "bare loop", **rate)
        ),
        "gauges_line": partial(_cost_of_gauges, "river"),
        "gauges_plane": partial(_cost_of_gauges, "plane"),
        "island_doubt": lambda: percent(_value("references", problem="island"), "up"),
        "storm_doubt": lambda: percent(_value("references", problem="storm"), "up"),
        "numpy_isothermal": lambda: _over_numpy(1, 1000),
        "numpy_air": lambda: _over_numpy(1.4, 1000),
        "numpy_isothermal_large": lambda: _over_numpy(1, 10_000),
        "numpy_air_large": lambda: _over_numpy(1.4, 10_000),
        "dam": partial(_headline, "oblique-dam"),
        "heap": partial(_headline, "round-barenblatt"),
        "machine": lambda: (ROOT / RESULTS / "machine.txt").read_text("utf-8").strip(),
    }
    texts |= {race: partial(_headline, race) for race in HEADLINES}
    texts |= {name: _rounding(measure) for name, measure in rounded.items()}
    return {name: _or_unmeasured(text) for name, text in texts.items()}


def _cost_of_gauges(problem: str) -> str:
    return f"{_value('observers', problem=problem, quantity='over a plain run'):.2f}"


def _rounding(measure: Callable[[], float]) -> Callable[[], str]:
    return lambda: _digits(measure())
