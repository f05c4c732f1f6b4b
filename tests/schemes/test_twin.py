"""The compiled kernel computes what the twin defines."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import apwb
from apwb.schemes.staggered import friction
from apwb.schemes.staggered.kernel.levels import Levels
from apwb.schemes.staggered.twin import StaggeredTwin

pytestmark = pytest.mark.filterwarnings("ignore")

LINE = {"domain": [0, 10], "cells": 37, "boundary": "wall", "t_end": 1.5}
PLANE = {"domain": [[0, 10], [0, 6]], "cells": [17, 12], "boundary": "wall", "t_end": 1}
PAPER = {"epsilon": 1, "beta": 1, "gamma": 1.4, "potential": "0.3*cos(pi*x/5)"}
PAPER |= {"density": "1 + 0.3*sin(pi*x/5 + 1)"}
WATER = {"model": "shallow-water", "bed": "0.2*cos(pi*x/5)", "depth": "1 + 0.2*sin(pi*x/5 + 1)"}
GAS = {"model": "gas", "gamma": 1.4, "kappa": 3, "gravity": 1, "height": WATER["bed"]}
GAS |= {"density": WATER["depth"]}
HUMP = "1 + 0.2*sin(pi*x/5 + 1)*cos(pi*y/3 + 0.4)"
POND = PLANE | WATER | {"bed": "0.2*cos(pi*x/5) + 0.1*sin(pi*y/3 + 2)", "depth": HUMP}
STIRRED = {"velocity": ["0.5 + 0.2*sin(pi*y/3 + 1)", "0.3 + 0.2*cos(pi*x/5 + 2)"]}
RIVER = {"bed": "0.02*(10 - x)", "velocity": "0.6 + 0.1*sin(x)"}
RING = {"boundary": "periodic", "velocity": "0.5 + 0.2*sin(pi*x/5 + 2)"}
DAM = {"bed": 0, "depth": "where(x < 4, 1, 0.1)"}

ENDS = {
    "extrapolate": "extrapolate",
    "fixed": "fixed",
    "outflow": "outflow",
    "flux": {"flux": "0.6 + 0.1*sin(3*t)"},
    "depth": {"depth": "1 + 0.1*sin(3*t)"},
    "flux and depth": {"flux": 0.6, "depth": 0.1},
    "wave": {"wave": "1.1 + 0.1*sin(3*t)"},
}
FRICTIONS = {
    "manning": {"manning": "0.1 + 0.01*x"},
    "darcy": {"darcy": 0.5},
    "linear": {"linear": 2},
}


def sides(across, along):
    return {"left": across, "right": across, "bottom": along, "top": along}


SMOOTH = {
    **{f"paper, gamma {g}": LINE | PAPER | {"gamma": g} for g in (1, 1.4, 2, 3)},
    "paper, parabolic": LINE | PAPER | RING | {"epsilon": 1e-4},
    "paper, hyperbolic": LINE | PAPER | RING | {"epsilon": 1e-3, "beta": 0.3},
    "gas": LINE | GAS | RING,
    "pipe": LINE | GAS | RING | {"friction": {"darcy": 0.1, "diameter": 0.2}},
    "water": LINE | WATER,
    "fixed step": LINE | WATER | {"dt": 0.07, "times": [0.3]},
    **{name: LINE | WATER | RING | {"friction": law} for name, law in FRICTIONS.items()},
    "source": LINE | WATER | RING | {"source": "0.1*sin(x)*cos(2*t)"},
    "interaction": LINE | GAS | {"interaction": "r/2"},
    "periodic interaction": LINE | GAS | RING | {"interaction": "-exp(-r)"},
    **{
        f"{name} ends{label}": LINE | WATER | RIVER | {"boundary": [end, end], "friction": law}
        for name, end in ENDS.items()
        for label, law in (("", None), (", manning", FRICTIONS["manning"]))
    },
}
SMOOTH_PLANE = {
    "pond": POND,
    "torus": POND | STIRRED | {"boundary": "periodic"},
    "paper": PLANE | PAPER | STIRRED | {"density": HUMP, "boundary": "periodic"},
    "gas": PLANE | GAS | {"gamma": 1, "density": HUMP, "interaction": "log(r)/(2*pi)"},
    "source": POND | {"source": "0.1*sin(x + y)*cos(2*t)"},
    **{
        name: POND | STIRRED | {"friction": law, "boundary": sides("wall", "periodic")}
        for name, law in FRICTIONS.items()
    },
    **{
        f"{name} sides": POND | STIRRED | {"boundary": sides(end, end), "friction": {"darcy": 0.5}}
        for name, end in ENDS.items()
    },
    "channel": POND | STIRRED | {"boundary": sides("periodic", "extrapolate")},
}
BEACH = {"bed": "0.3*x - 2", "depth": "maximum(0.5*exp(-(x - 2)^2) - bed, 0)"}
LEVEE = {"bed": "0.7*(abs(x - 5.14) < 0.04)", "depth": "where(x < 5.14, 1 - 0.01*x, 0.1)"}
ROUGH = {
    "shock": LINE | WATER | DAM,
    "dry bed": LINE | WATER | DAM | {"depth": "x < 4", "boundary": "outflow"},
    "dry bed, manning": LINE | WATER | DAM | {"depth": "x < 4", "friction": {"manning": 0.05}},
    "vacuum": LINE | GAS | {"density": "x < 4", "boundary": "extrapolate"},
    "porous": LINE | PAPER | {"epsilon": 1e-5, "gamma": 1.5, "density": "abs(x - 5) < 1"},
    "shore": LINE | WATER | BEACH | {"t_end": 3},
    "weir": LINE | WATER | RIVER | {"bed": "0.6*(4 < x < 6)", "depth": "1 - bed - 0.05*x"},
    "crest": LINE | WATER | LEVEE,
    "rain": LINE | WATER | {"depth": 0, "source": 0.02, "friction": {"manning": 0.03}},
    "sink": LINE | WATER | {"source": "-3*(4 < x < 6)"},
    "filling": LINE | WATER | {"depth": 0, "boundary": [{"flux": 0.5}, {"depth": 0.4}]},
    "retries": LINE | WATER | DAM | {"dt": 0.5},
    "round dam": POND | {"depth": "hypot(x - 4.1, y - 2.8) < 1.5"},
    "solid": POND | STIRRED | {"solid": "hypot(x - 6, y - 3) < 1.2"},
    "solid on a side": POND | {"solid": "x + y < 3", "boundary": sides(ENDS["depth"], "outflow")},
    "shore in the plane": POND | BEACH | {"bed": "0.3*x + 0.1*y - 2"},
    "crest in the plane": POND | LEVEE | {"bed": "0.7*(abs(x + 0.3*y - 6) < 0.05)"},
    "rain in the plane": POND | {"depth": 0, "source": 0.02, "friction": {"manning": 0.03}},
}


def gap(keys):
    """The largest difference in ρ, q and the mass received, relative to their own sizes."""
    runs = (apwb.solve(apwb.Case(**keys), scheme=name) for name in ("staggered", "staggered-twin"))
    fields = ((run.rho, run.q, run.history.filter(like="mass").values) for run in runs)
    return max(np.abs(a - b).max() / np.abs(a).max() for a, b in zip(*fields, strict=True))


@pytest.mark.parametrize("name", SMOOTH)
def test_smooth_flow_agrees_to_round_off(name):
    assert gap(SMOOTH[name]) < 1e-11


@pytest.mark.parametrize("name", SMOOTH_PLANE)
def test_smooth_flow_in_the_plane_agrees_as_far_as_the_systems_are_solved(name):
    assert gap(SMOOTH_PLANE[name]) < 1e-8


@pytest.mark.parametrize("name", ROUGH)
def test_shocks_and_shores_agree(name):
    assert gap(ROUGH[name]) < 1e-6


@pytest.mark.parametrize("boundary", ["wall", "periodic", sides("fixed", "periodic")])
def test_multigrid_agrees_with_a_direct_solve(boundary, monkeypatch):
    solves, solve = [], Levels.solve
    monkeypatch.setattr(Levels, "solve", lambda *given: solves.append(1) or solve(*given))
    stiff = {"density": HUMP, "epsilon": 1e-4, "t_end": 8, "dt": 2, "boundary": boundary}
    assert gap(PLANE | PAPER | stiff) < 1e-7
    assert solves


@pytest.mark.parametrize(
    ("device", "keys"),
    [
        ("dispersion", SMOOTH["water"]),
        ("advection_ramp", SMOOTH["manning"]),
        ("interaction_ramp", SMOOTH["interaction"]),
        ("dilution", SMOOTH_PLANE["source"]),
        ("shore_viscosity", ROUGH["shore"]),
        ("energy_head", ROUGH["weir"]),
        ("critical_drop", ROUGH["crest"]),
        ("correction", ROUGH["solid"]),
    ],
)
def test_a_twin_with_one_term_wrong_is_told_apart(device, keys, monkeypatch):
    right = getattr(StaggeredTwin, device)
    monkeypatch.setattr(StaggeredTwin, device, lambda *given: 0.9 * right(*given))
    assert gap(keys) > 1e-6


def test_the_functions_that_the_manual_names_exist():
    names = re.findall(r"\(`(\w+)`\)", (ROOT / "docs/staggered.md").read_text("utf-8"))
    assert names
    assert [name for name in names if name not in dir(StaggeredTwin) + dir(friction)] == []


@pytest.fixture
def ablation(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs/ablation")
    return runpy.run_path(str(ROOT / "docs/ablation/refresh.py"))


def test_the_manuals_worked_example_is_that_of_the_present_scheme(ablation):
    stored = pd.read_csv(ROOT / "docs/ablation/example.csv")
    np.testing.assert_allclose(ablation["example"](), stored, atol=1e-8)


def test_the_stored_ablation_is_that_of_the_present_scheme(ablation):
    """On one problem, with each device switched off in turn."""
    stored = pd.read_csv(ROOT / "docs/ablation/scores.csv").query("problem == 'cloud'")
    fresh = ablation["scores"]("cloud", ablation["trials"]()["cloud"])
    assert list(fresh.device) == list(stored.device)
    np.testing.assert_allclose(fresh.without, stored.without, rtol=0.01)


def test_a_subclass_with_its_own_stages_and_the_earlier_names_still_works():
    class Earlier(StaggeredTwin):
        def stages(self):
            rows, stretch = self.rows, 1 + 2**0.5
            assert rows.step.shape == self.near_step(0)[None].shape and rows.share.ndim == 1
            capacity = self.capacity(self.surplus(rows.rho, rows.first))
            solve = self.factorise(capacity)
            first = self.stage(rows.rho, rows.first, capacity, solve)
            known = rows.second + stretch * rows.keep * (first.u - rows.u)
            return first, self.stage(
                rows.rho + stretch * (first.rho - rows.rho), known, capacity, solve
            )

    case = apwb.Case(**SMOOTH["gas"])
    np.testing.assert_allclose(apwb.solve(case, Earlier).q, apwb.solve(case).q, atol=1e-10)
