"""How far sets of runs are from the paper's tables."""

import numpy as np
import pandas as pd

from apwb.physics.grid import Array
from apwb_paper.records import Records
from apwb_paper.tables.errors import beside_paper

PERCENTAGES = (0.02, 0.1, 1)


def mismatch(runs: Records) -> Array:
    """|ours/paper's − 1| in per cent, with a row for each run and columns for ρ and q."""
    return 100 * np.abs(beside_paper(runs)[["ratio_rho", "ratio_q"]].to_numpy(float) - 1)


def _summary(runs: Records, key: str) -> pd.DataFrame:
    rows = []
    for value in runs.values(key):
        off = pd.Series(mismatch(runs.where(**{key: value})).ravel())
        counts = {f"within_{percent:g}_percent": (off <= percent).sum() for percent in PERCENTAGES}
        extremes = {"median_percent": off.dropna().median(), "worst_percent": off.max()}
        rows.append({key: value, "values": off.count()} | counts | extremes)
    return pd.DataFrame(rows)


def ladder(runs: Records) -> pd.DataFrame:
    return _summary(runs, "added")


def exponent(runs: Records) -> pd.DataFrame:
    return _summary(runs, "p")
