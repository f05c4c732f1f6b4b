"""Still water and dry land wait for the wave, which must not change the answer."""

import numpy as np
import pytest

import apwb
from apwb.schemes.staggered.kernel.spans import HIGH, LOW
from apwb.schemes.staggered.scheme import Staggered

LAKE = {"model": "shallow-water", "domain": [[0, 24], [0, 16]], "cells": [72, 48], "t_end": 0.6}
LAKE |= {"bed": "1.3*exp(-((x - 11)^2 + (y - 8)^2)/4)", "level": 1, "boundary": "wall"}
SIDES = dict.fromkeys(("left", "right", "bottom", "top"), "wall")
DISTURBED = {
    "dam": {"level": "where(hypot(x - 5, y - 7) < 1.5, 2, 1)", "friction": {"manning": 0.03}},
    "ripple": {"level": "1 + 1e-6*(hypot(x - 6, y - 9) < 1)"},
    "jet": {"velocity": ["1*(hypot(x - 5, y - 7) < 1)", 0], "boundary": "extrapolate", "bed": 0},
    "gate": {"boundary": SIDES | {"left": {"flux": "1*(t > 0.2)"}}},
    "spring": {"source": "0.5*(hypot(x - 18, y - 5) < 1)"},
}


def share_at_work(scheme):
    table = scheme._spans.table[:-2]
    return (table[:, HIGH] - table[:, LOW]).clip(0).sum() / scheme.problem.grid.size


def run_beside_twin(case):
    scheme = Staggered(case.problem())
    scheme.advance(case.t_end, 1000)
    twin, start = apwb.solve(case, "staggered-twin"), case.problem().rho[1:-1, 1:-1]
    assert np.abs(scheme.fields()[0] - twin.rho).max() < 1e-6 * np.abs(twin.rho - start).max()
    return scheme


@pytest.mark.parametrize("name", DISTURBED)
def test_still_water_waits_and_the_answer_is_the_twins(name):
    assert share_at_work(run_beside_twin(apwb.Case(**LAKE | DISTURBED[name]))) < 0.8


def test_a_long_step_wakes_the_whole_lake():
    stiff = apwb.Case(**LAKE | DISTURBED["ripple"] | {"friction": {"linear": 1e3}, "t_end": 2e3})
    assert share_at_work(run_beside_twin(stiff)) == 1


def test_a_lake_that_nothing_disturbs_is_really_stepped():
    scheme = Staggered(apwb.Case(**LAKE).problem())
    scheme.advance(1, 1)
    assert share_at_work(scheme) == 1
