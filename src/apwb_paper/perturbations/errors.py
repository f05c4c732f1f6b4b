"""Errors against a converged reference. Each function takes the runs of one bump."""

from itertools import product

import numpy as np
import pandas as pd

from apwb import discrete_equilibrium
from apwb.physics.grid import Array
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT


def reference(bump: Records) -> Array:
    """ρ − ρ_e of the staggered scheme on a fine mesh, at the paper's cells."""
    fine = bump.one(scheme="staggered")
    return np.interp(bump.one(scheme="non-wb").x, fine.x, fine.deviation)


def _relative(bump: Records, deviation: Array) -> float:
    """Erasing the bump gives 1."""
    signal = reference(bump)
    return float(np.abs(deviation - signal).sum() / np.abs(signal).sum())


def error(bump: Records, scheme: str) -> float:
    run = bump.one(scheme=scheme)
    return _relative(bump, run.deviation) if run.finished else np.nan


def reference_gap(bump: Records) -> float:
    """The reference's distance from `ap-wb` on two fine meshes, extrapolated to Δx = 0."""
    coarse, fine = (
        np.interp(bump.one(scheme="non-wb").x, run.x, run.rho - discrete_equilibrium(run.case))
        for run in bump.where(scheme="ap-wb").by_cells()
    )
    return _relative(bump, 2 * fine - coarse)


def bumps(runs: Records) -> list[Records]:
    keys = ("topic", "regime", "amplitude")
    groups = (dict(zip(keys, each, strict=True)) for each in product(*map(runs.values, keys)))
    return [runs.where(**group) for group in groups]


def table(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "gamma": float(bump[0]["gamma"]),
            "epsilon": float(bump[0]["epsilon"]),
            "amplitude": bump[0]["amplitude"],
            "error": error(bump, SUBJECT),
            "error_non_wb": error(bump, "non-wb"),
            "reference_gap": reference_gap(bump),
        }
        for bump in bumps(runs)
    )
