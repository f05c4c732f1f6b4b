import numpy as np
import pandas as pd

from apwb_paper.measures import distance_in_rho
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT


def from_finest(runs: Records) -> pd.DataFrame:
    rows = []
    for regime in runs.values("regime"):
        *coarser, finest = runs.where(regime=regime, scheme=SUBJECT).by_cells()
        for run in coarser:
            distance = distance_in_rho(run, finest) if run.finished and finest.finished else np.nan
            rows.append({"regime": regime, "cells": run["cells"], "distance": distance})
    return pd.DataFrame(rows)
