"""What makes `staggered` safe to extend: its fields, its plan, and its slot for a force."""

import ast
import inspect
import re

import numpy as np
import pytest
from conftest import ROOT, water
from test_twin import ROUGH, SMOOTH, SMOOTH_PLANE

import apwb
from apwb.schemes.staggered.fields import FIELDS
from apwb.schemes.staggered.kernel import line, passes, plan, relaxation
from apwb.schemes.staggered.twin import StaggeredTwin


def touched(node, scope):
    """The fields that some code names, itself or through the functions that it calls."""
    names = set()
    for each in ast.walk(node):
        if isinstance(each, ast.Attribute) and ast.unparse(each.value) in ("r", "rows"):
            names.add(each.attr)
        elif isinstance(each, ast.Call):
            owner, _, name = ast.unparse(each.func).rpartition(".")
            called = getattr(scope.get(owner), name, None) if owner else scope.get(name)
            if inspect.isfunction(called) and ".staggered." in called.__module__:
                names |= touched_by(called)
    return names


def touched_by(function):
    return touched(ast.parse(inspect.getsource(function)), function.__globals__)


def test_the_plan_has_the_fields_that_each_pass_touches():
    found = {
        plan.FIRST_SOLVE: touched_by(relaxation.relax) | touched_by(line._solve) | {"m_first"},
        plan.SECOND_SOLVE: touched_by(relaxation.relax) | touched_by(line._solve) | {"m_second"},
    }
    for branch in ast.walk(ast.parse(inspect.getsource(passes))):
        if isinstance(branch, ast.If) and (test := ast.unparse(branch.test)).startswith("code =="):
            code = getattr(plan, test.rpartition(".")[2])
            found[code] = touched(ast.Module(branch.body, []), vars(passes))
    assert found == {code: {*each.reads, *each.writes} for code, each in enumerate(plan.PLAN)}


def overwritten_in_life(table):
    """The fields that a pass reads after another has taken their memory."""
    holders, spoiled = {}, set()
    # A failed step clears the trend, and is tried again.
    for each in [*plan.PLAN[: plan.ACCOUNT], plan.Pass(0, [], ["trend"], 0), *plan.PLAN * 2]:
        memory = {name: table[name].reuses or name for name in each.reads + each.writes}
        spoiled |= {name for name in each.reads if holders.get(memory[name], name) != name}
        # `no_overlap` promises that no function reaches one array by two names.
        spoiled |= {name for name in memory if [*memory.values()].count(memory[name]) > 1}
        holders |= {memory[name]: name for name in each.writes}
    return spoiled


def test_fields_that_share_memory_never_live_together():
    assert overwritten_in_life(FIELDS) == set()


@pytest.mark.parametrize(
    ("name", "owner"), [("star", "half"), ("moved", "flux"), ("new", "stress")]
)
def test_a_wrong_reuse_of_memory_is_noticed(name, owner):
    wrong = FIELDS | {name: FIELDS[name]._replace(reuses=owner)}
    assert overwritten_in_life(wrong)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "keys", [SMOOTH["gas"], SMOOTH_PLANE["fixed sides"], ROUGH["retries"], ROUGH["round dam"]]
)
def test_the_result_is_the_same_if_no_field_shares_memory(keys, monkeypatch):
    shared = apwb.solve(apwb.Case(**keys))
    for name, field in FIELDS.items():
        monkeypatch.setitem(FIELDS, name, field._replace(reuses=None))
    np.testing.assert_allclose(apwb.solve(apwb.Case(**keys)).q, shared.q, rtol=0, atol=1e-12)


def test_only_the_medium_computes_with_gamma():
    files = (ROOT / "src/apwb/schemes/staggered").rglob("*.py")
    knowing = {file.name for file in files if re.search(r"\.gamma\b", file.read_text("utf-8"))}
    assert knowing == {"medium.py", "start.py", "saving.py"}  # the last two only copy it


class Rotating(StaggeredTwin):
    """With the Coriolis force, for f = 1."""

    def force(self, k):
        return (1, -1)[k] * self.midway_velocity(k, 1 - k)


def test_a_force_in_the_slot_turns_an_inertial_oscillation_with_second_order():
    plane = {"domain": [[0, 100], [0, 100]], "cells": 4, "boundary": "periodic"}
    errors = []
    for steps in (50, 100):
        run = apwb.solve(water(**plane, velocity=[1, 0], t_end=5, dt=5 / steps), Rotating)
        errors.append(np.abs(run.u.T - [np.cos(5), -np.sin(5)]).max())
    assert errors[1] < min(0.01, errors[0] / 3.5)
    with pytest.warns(apwb.SolverWarning, match="give a `dt`"):
        apwb.solve(water(**plane), Rotating)
