"""The errors of Tables 1 and 2, beside the paper's."""

import numpy as np
import pandas as pd

from apwb import equilibrium
from apwb_paper.records import Record, Records
from apwb_paper.settings import ROOT

PAPER_VALUES = ROOT / "config/paper_tables.csv"
KEYS = ["table", "gamma", "epsilon", "potential", "cells"]


def drift(run: Record) -> tuple[float, float]:
    """Δx Σ|ρ − ρ_e| and Δx Σ|q|, where ρ_e is the equilibrium with the true π."""
    if not run.finished:
        return np.nan, np.nan
    at_rest = equilibrium(run.case.replace(potential=run["potential"]))
    return run.l1(run.rho - at_rest), run.l1(run.q)


def _as_printed(runs: Records) -> list[Record]:
    """In the order of the paper's rows, whichever jobs solved them."""
    order = {key: runs.values(key) for key in KEYS}
    return sorted(runs, key=lambda run: [order[key].index(run[key]) for key in KEYS])


def errors(runs: Records) -> pd.DataFrame:
    rows = [[*(run[key] for key in KEYS), *drift(run)] for run in _as_printed(runs)]
    table = pd.DataFrame(rows, columns=[*KEYS, "error_rho", "error_q"])
    return table.astype({"gamma": float, "epsilon": float})


def beside_paper(runs: Records) -> pd.DataFrame:
    """The errors with the paper's and the ratio to them, which are blank where it has none."""
    paper = pd.read_csv(PAPER_VALUES).rename(columns=lambda n: n if n in KEYS else f"paper_{n}")
    table = errors(runs).merge(paper, on=KEYS, how="left")
    for field in ("rho", "q"):
        table[f"ratio_{field}"] = table[f"error_{field}"] / table[f"paper_error_{field}"]
    return table


def one_table(runs: Records) -> pd.DataFrame:
    table = beside_paper(runs).drop(columns=["table", "gamma"])
    return table.assign(outcome=[run.outcome for run in _as_printed(runs)])
