"""What Fig. 2B does not show: its momentum, and its density when ε is smaller still."""

import pandas as pd

from apwb.cases.sampling import discretise
from apwb.physics.grid import Array, midpoints
from apwb_paper.measures import about, ratio
from apwb_paper.records import Record, Records
from apwb_paper.runs import SUBJECT


def slope(run: Record) -> Array:
    """φ_x in the cells."""
    return midpoints(discretise(run.case).dphi) / run.grid.dx


def meshes(runs: Records) -> Records:
    return about(runs, "hyperbolic", "finer").having(SUBJECT).by_cells()


def momentum_share(run: Record) -> float:
    """The gas's momentum, over the ρφ_x of the limit."""
    return ratio(run.q.sum(), (run.rho * slope(run)).sum())


def momentum_table(runs: Records) -> pd.DataFrame:
    return pd.DataFrame({"cells": r["cells"], "share": momentum_share(r)} for r in meshes(runs))


def stability_table(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {key: run[key] for key in ("gamma", "epsilon", "cells")}
        | {"outcome": run.outcome, "max_rho": run.rho.max() if run.finished else None}
        for run in runs
    )
