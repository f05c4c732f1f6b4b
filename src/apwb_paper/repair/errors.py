"""The paper's scheme beside the repair. A value is missing after a breakdown."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from apwb_paper.measures import distance_in_rho, peak
from apwb_paper.records import Record, Records
from apwb_paper.repair.runs import PAIR


def _off_momentum(run: Record) -> float:
    """The limit has q = ρφ_x, and φ_x is 1."""
    return run.l1(run.q - run.rho) / run.l1(run.rho)


def _off_travel(run: Record) -> float:
    """How much further than the limit's the front has moved, as the gain in mass shows it."""
    gain = (run.rho - run.initial).sum() * run.grid.dx
    return gain / (np.ptp(run.initial) * run.t) - 1


def _off_wave(run: Record) -> float:
    """The limit moves the wave along at the speed 1, and changes it no further."""
    moved = np.interp(run.x - run.t, run.x, run.initial, period=run.grid.dx * run.grid.cells)
    return run.l1(run.rho - moved)


def side_by_side(runs: Records) -> pd.DataFrame:
    def off_limit(run: Record) -> float:
        return distance_in_rho(run, runs.one(scheme="porous-medium", gamma=run["gamma"]))

    measures: list[tuple[str, str, Callable[[Record], float]]] = [
        ("drift from rest", "rest", lambda run: max(peak(run.deviation), peak(run.q))),
        ("overshoot", "front", lambda run: max(run.rho.max() - run.initial.max(), 0.0)),
        ("momentum", "front", _off_momentum),
        ("travel", "front", _off_travel),
        ("smooth wave", "wave", _off_wave),
        ("parabolic limit", "parabolic", off_limit),
    ]
    rows = []
    for name, topic, measure in measures:
        pairs = zip(*(runs.where(topic=topic, scheme=scheme) for scheme in PAIR), strict=True)
        for pair in pairs:
            errors = (measure(run) if run.finished else np.nan for run in pair)
            rows.append([name, pair[0]["gamma"], pair[0]["epsilon"], *errors])
    return pd.DataFrame(rows, columns=["measure", "gamma", "epsilon", "ap_wb", "repaired"])


def unstable_points(runs: Records) -> pd.DataFrame:
    maps = {run.name: np.array(run["excess"]) for run in runs}
    return pd.DataFrame(
        {
            "scheme": name,
            "judged": np.isfinite(excess).sum(),
            "unstable": (excess > 0).sum(),
            "largest_excess": np.nanmax(excess),
        }
        for name, excess in maps.items()
    )
