"""Oscillations from cell to cell."""

import numpy as np
import pandas as pd

from apwb.physics.grid import Array
from apwb_paper.measures import peak
from apwb_paper.records import Records


def zigzag(values: Array) -> float:
    """The height of the second largest up-down-up or down-up-down on successive cells.

    A smooth curve has none, and one kink is not yet an oscillation.
    """
    rises = np.diff(values)
    before, middle, after = rises[:-2], rises[1:-1], rises[2:]
    heights = np.abs([before, middle, after]).min(axis=0)
    return float(np.sort(heights * ((before * middle < 0) & (middle * after < 0)))[-2])


def table(runs: Records) -> pd.DataFrame:
    rows = ({"scheme": run.name, "zigzag": zigzag(run.q), "max_abs_q": peak(run.q)} for run in runs)
    return pd.DataFrame(rows)
