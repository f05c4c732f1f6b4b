"""Errors against a converged reference. Each function takes the runs of one bump."""

import numpy as np
import pandas as pd

from apwb import discrete_equilibrium, equilibrium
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


def error_over_idling(bump: Records) -> float:
    """The subject's error, over the smaller of those of erasing the bump and of leaving it be."""
    run = bump.one(scheme=SUBJECT)
    return error(bump, SUBJECT) / min(1, _relative(bump, run.initial - equilibrium(run.case)))


def reference_gap(bump: Records) -> float:
    """The reference's distance from `ap-wb` on two fine meshes, extrapolated to Δx = 0."""
    coarse, fine = (
        np.interp(bump.one(scheme="non-wb").x, run.x, run.rho - discrete_equilibrium(run.case))
        for run in bump.where(scheme="ap-wb").by_cells()
    )
    return _relative(bump, 2 * fine - coarse)


def bumps(runs: Records) -> list[Records]:
    groups = dict.fromkeys((run["topic"], run["figure"], run["amplitude"]) for run in runs)
    return [runs.where(topic=t, figure=f, amplitude=a) for t, f, a in groups]


def table(runs: Records) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "gamma": float(bump[0]["gamma"]),
            "epsilon": float(bump[0]["epsilon"]),
            "amplitude": bump[0]["amplitude"],
            "error": error(bump, SUBJECT),
            "error_non_wb": error(bump, "non-wb"),
            "reference_gap": reference_gap(bump),
            "figure": bump[0]["figure"],
            "t_end": bump[0]["t_end"],
            "steps": bump.one(scheme=SUBJECT).steps,
        }
        for bump in bumps(runs)
    )
