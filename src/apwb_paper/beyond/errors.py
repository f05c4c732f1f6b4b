"""The tables of the `beyond` experiment."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from apwb import Model
from apwb.exact import drifting_step
from apwb.physics.grid import Array
from apwb_paper.beyond.known_solutions import RIEMANN_STATES, SMOOTH, Known, rough
from apwb_paper.records import Record, Records, total_variation
from apwb_paper.runs import SUBJECT
from apwb_paper.tables.errors import KEYS, errors


def known(run: Record) -> Known:
    return _known(run["problem"], run["epsilon"], run["beta"], run["gamma"])


@cache
def _known(name: str, epsilon: float, beta: float, gamma: float) -> Known:
    return SMOOTH[name](epsilon, beta) if name in SMOOTH else rough(name, gamma)


def transport_reference(run: Record, x: Array) -> Array:
    """The solution of ρ_t + ρ_x = kρ_xx, which the Sod problem with γ = 1 nears as τ → 0."""
    k = Model(run["epsilon"], run["beta"], run["gamma"]).k
    return drifting_step(run.initial[0], run.initial[-1], k, x - 0.5, run.t)


def _facts(run: Record, *keys: str) -> dict[str, Any]:
    return {key: run[key] for key in (*keys, "cells")} | {"steps": run.steps}


def _errors(run: Record) -> dict[str, float]:
    if not run.finished:
        return {"error_rho": np.nan, "error_q": np.nan}
    _, exact, scale = known(run)
    rho, q = exact(run.x, run.t)
    return {"error_rho": run.l1(run.rho - rho) / scale, "error_q": run.l1(run.q - q) / scale}


def _with_orders(table: pd.DataFrame, series: list[str]) -> pd.DataFrame:
    """Add each row's order against the next coarser mesh of its series."""
    table = table.sort_values([*series, "cells"], ignore_index=True)
    steps = (
        np.log(table[["cells", "error_rho", "error_q"]]).groupby([table[k] for k in series]).diff()
    )
    return table.assign(
        order_rho=-steps.error_rho / steps.cells, order_q=-steps.error_q / steps.cells
    )


def beyond_tables(runs: Records) -> pd.DataFrame:
    ours, paper = (errors(runs.where(topic="tables", scheme=s)) for s in ("staggered", SUBJECT))
    return paper.merge(ours, on=KEYS, suffixes=("_ap_wb", "_staggered"))


def beyond_orders(runs: Records) -> pd.DataFrame:
    series = ["scheme", "problem", "epsilon", "beta"]
    rows = [
        _facts(run, *series) | _errors(run) | {"outcome": _outcome(run)}
        for run in runs.where(topic="order")
    ]
    return _with_orders(pd.DataFrame(rows), series)


def _outcome(run: Record) -> str:
    return "breaks down" if not run.finished else "cut at zero" if run.warnings else "ok"


def beyond_exact(runs: Records) -> pd.DataFrame:
    rows = []
    for run in runs.where(topic="exact"):
        row = _facts(run, "problem", "gamma") | _errors(run) | {"min_rho": run.rho.min()}
        if run["problem"] in (*RIEMANN_STATES, "stoker"):
            exact = total_variation(known(run).exact(run.x, run.t)[0])
            row["variation_ratio"] = total_variation(run.rho) / exact
        rows.append(row)
    return _with_orders(pd.DataFrame(rows), ["problem", "gamma"])


def beyond_transport(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        _facts(run, "scheme")
        | {"error_rho": run.l1(run.rho - transport_reference(run, run.x))}
        | {"overshoot": round(max(run.rho.max() - run.initial.max(), 0.0), 12)}
        for run in runs.where(topic="transport")
    )


def beyond_steps(runs: Records) -> pd.DataFrame:
    table = pd.DataFrame(_facts(run, "scheme", "epsilon") for run in runs.where(topic="steps"))
    return table.assign(steps_per_cell=table.steps / table.cells)


def beyond_run_time(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        _facts(run, "scheme", "problem", "epsilon") | _errors(run) | {"seconds": run.seconds}
        for run in runs.where(timed=True, problem="wave")
    )
