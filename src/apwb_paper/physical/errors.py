"""The tables of the `physical` experiment."""

from typing import Any

import numpy as np
import pandas as pd

from apwb.physics.grid import Array
from apwb_paper.physical.problems import PROBLEMS
from apwb_paper.physical.swashes import UNSTEADY
from apwb_paper.records import Record, Records


def exact(run: Record) -> Array:
    """The final depth or density at the cells."""
    if run["topic"] == "swashes":
        return np.asarray(run["exact"])
    return PROBLEMS[run["problem"]]().density(run.x)


def _measured(run: Record) -> dict[str, Any]:
    error = np.abs(run.rho - exact(run)).mean() / exact(run).mean()
    facts = {"cells": run["cells"], "t_end": round(run["t_end"]), "steps": run.steps}
    return facts | {"error": error, "bound": run["bound"]}


def _late_change(run: Record) -> float:
    if run["kind"] in UNSTEADY:
        return np.nan
    return max(np.abs(late.rho - run.rho).mean() for late in run.snapshots[1:]) / exact(run).mean()


def swashes(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {key: run[key] for key in ("kind", "choice", "flow")}
        | _measured(run)
        | {"late_change": _late_change(run)}
        for run in runs.where(topic="swashes")
    )


def closed_forms(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {"problem": run["problem"]} | _measured(run) for run in runs.where(topic="closed form")
    )
