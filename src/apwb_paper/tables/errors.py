"""The errors of Tables 1 and 2, beside the paper's."""

from pathlib import Path

import pandas as pd

from apwb_paper.records import Records

KEYS = ["table", "gamma", "epsilon", "potential", "cells"]


def errors(records: Records) -> pd.DataFrame:
    """Δx Σ|ρ − ρ_e| and Δx Σ|q| of each run."""
    rows = [[*(r[key] for key in KEYS), r.l1(r.deviation), r.l1(r.q)] for r in records]
    table = pd.DataFrame(rows, columns=[*KEYS, "error_rho", "error_q"])
    return table.astype({"gamma": float, "epsilon": float})


def beside_paper(records: Records, paper_values: str | Path) -> pd.DataFrame:
    """The errors with the paper's and the ratio to them, which are blank where it has none."""
    paper = pd.read_csv(paper_values).rename(columns=lambda n: n if n in KEYS else f"paper_{n}")
    table = errors(records).merge(paper, on=KEYS, how="left")
    for field in ("rho", "q"):
        table[f"ratio_{field}"] = table[f"error_{field}"] / table[f"paper_error_{field}"]
    return table


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Errors get five digits, as in the paper, and other measured numbers four."""
    shown = table.copy()
    for name in table.select_dtypes(float).columns.difference(["gamma", "epsilon", "beta"]):
        spec = ".4E" if "error" in name else ".4f" if "ratio" in name else ".4g"
        shown[name] = [format(value, spec) if pd.notna(value) else "" for value in table[name]]
    shown.to_csv(path, index=False, lineterminator="\n")
