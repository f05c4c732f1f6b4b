"""The tables of the `plane` experiment."""

import numpy as np
import pandas as pd

from apwb.physics.grid import Array
from apwb_paper.plane.runs import flow
from apwb_paper.plane.staircase import shortfall
from apwb_paper.records import Record, Records


def exact(run: Record, t: float) -> tuple[Array, Array]:
    x, y = np.broadcast_arrays(*run.grid.points())
    return flow(run.facts)(x, y, t)


def _errors(run: Record) -> dict[str, float]:
    return {
        f"error_{field}": float(np.abs(getattr(run, field) - known).sum() / np.abs(known).sum())
        for field, known in zip(("rho", "q"), exact(run, run.t), strict=True)
    }


def orders(runs: Records) -> pd.DataFrame:
    table = pd.DataFrame(
        {"epsilon": run["epsilon"], "cells": run["n"], "steps": run.steps}
        | _errors(run)
        | {"least_order": run["bound"]}
        for run in runs.where(topic="cloud")
    ).sort_values(["epsilon", "cells"], ascending=[False, True], ignore_index=True)
    change = np.log(table[["cells", "error_rho", "error_q"]]).groupby(table.epsilon).diff()
    for field in ("rho", "q"):
        table[f"order_{field}"] = -change[f"error_{field}"] / change.cells
    table["least_order"] = table.pop("least_order").where(table.cells == table.cells.max())
    return table


def water(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "problem": run["problem"],
            "froude": run.facts.get("froude"),
            "cells": run["n"],
            "steps": run.steps,
            "error": _errors(run)[f"error_{field}"],
            "bound": run["bound"],
        }
        for topic, field in (("bowl", "rho"), ("vortex", "q"))
        for run in runs.where(topic=topic)
    )


def staircase(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {"cells_across": run["n"] // 2, "shortfall": shortfall(run)}
        for run in runs.where(topic="staircase")
    )
