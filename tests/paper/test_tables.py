"""Tables 1 and 2, and the steps of the paper's runs."""

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER_SCHEMES, ROOT, l1, run

import apwb
from apwb.cases.sampling import discretise
from apwb.schemes import scheme_class
from apwb_paper.pipeline.jobs import plan_batches
from apwb_paper.pipeline.settings import load_settings

PAPER = pd.read_csv(ROOT / "config/paper_tables.csv").query("cells == 100")


@pytest.mark.parametrize(
    "row", list(PAPER.itertuples()), ids=lambda r: f"{r.gamma}-{r.epsilon}-{r.potential}"
)
def test_table_rows_with_100_cells(row):
    keys = {"gamma": row.gamma, "epsilon": row.epsilon, "potential": row.potential, "cells": 100}
    solution = run(**keys, density="equilibrium", boundary="fixed", t_end=2)
    errors = l1(solution, solution.rho, apwb.equilibrium(solution.case)), l1(solution, solution.q)
    # The outliers of docs/differences.md are held to the bound that all 96 values must meet.
    outlier = row.epsilon == 1 and "sin" in row.potential
    assert errors[0] == pytest.approx(row.error_rho, rel=0.03)
    assert errors[1] == pytest.approx(row.error_q, rel=0.1 if outlier else 0.03)


def paper_cases():
    for name, batch in plan_batches(load_settings(ROOT)).items():
        if (
            name.split("/")[0] not in ("theorems", "beyond")
            and batch[0]["case"]["scheme"] in PAPER_SCHEMES
        ):
            yield from (apwb.Case(**each["case"]) for each in batch if not each["may_fail"])


def test_velocity_limit_leaves_the_papers_steps_alone():
    """Velocities peak in the first steps of the paper's runs, so those are the ones to check."""
    for each in paper_cases():
        scheme = scheme_class(each.scheme)(discretise(each))
        dx, steepest = each.grid.dx, np.abs(scheme.problem.dphi).max() / each.grid.dx
        for _ in range(200):
            start, slope = scheme.t, each.model.pressure_slope(scheme.rho.max())
            scheme.advance(each.t_end, 1)
            if scheme.t < each.t_end:
                printed = 0.45 * min(dx**2 / (each.model.k * slope), dx / max(steepest, 1e-99))
                assert abs((scheme.t - start) / printed - 1) < 1e-3, each
