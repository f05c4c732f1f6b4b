"""What watches a run: a user's own observers, and the warning about a long one."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import case, run

import apwb
from apwb import starting
from apwb.observers.pace import Pace


class Diary(apwb.Observer):
    def __init__(self):
        self.seen = []

    def on_start(self, now):
        self.seen.append(("start", now.t))

    def on_snapshot(self, now):
        self.seen.append((now.t, now.rho.copy()))


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered"])
def test_observers_see_every_step_and_change_none(scheme):
    steps, diary, plain = [], Diary(), run(scheme=scheme, times=[0.01])
    watched = apwb.solve(plain.case, observers=[lambda now: steps.append(now.steps), diary])
    assert steps == list(range(plain.steps + 1))
    assert watched.totals == plain.totals
    np.testing.assert_array_equal(watched.to_pandas(), plain.to_pandas())
    assert [each[0] for each in diary.seen] == ["start", 0.01, 0.05]
    np.testing.assert_array_equal(diary.seen[-1][1], plain.rho)


def test_an_observer_cannot_spoil_what_the_others_see():
    with pytest.raises(ValueError, match="read-only"):
        apwb.solve(case(), observers=[lambda now: now.steps and now.rho.fill(7)])


def test_an_observer_of_snapshots_alone_lets_the_scheme_run_on():
    assert Diary().patience(None) > 10**9


@pytest.mark.parametrize("wrong", [Diary, "max"])
def test_what_is_no_observer_is_refused(wrong):
    with pytest.raises(apwb.CaseError, match="observers: each must be"):
        apwb.solve(case(), observers=[wrong])


def warnings_at_pace(t_end, times, seconds, **keys):
    """What is said of a run that reaches `times` when the clock shows `seconds`."""
    told, watch = [], SimpleNamespace(seconds=0.0)
    pace = Pace(case(t_end=t_end, **keys), told.append, clock=lambda: watch.seconds)
    pace.on_start(SimpleNamespace(t=0.0, steps=0))
    for look, (t, watch.seconds) in enumerate(zip(times, seconds, strict=False), 1):
        pace.on_step(SimpleNamespace(t=t, steps=100 * look))
    return told


def test_a_long_run_is_told_once_how_long_at_its_measured_rate():
    (told,) = warnings_at_pace(7200 + 2, range(1, 20), range(1, 20))
    assert "7e+05 more steps" in told and "2.0 hours" in told and "scheme: staggered" in told
    assert "longer dt" in warnings_at_pace(1e9, range(1, 9), range(1, 9), dt=0.01)[0]


def test_half_an_hour_is_not_long():
    assert warnings_at_pace(1800, range(1, 1800), range(1, 1800)) == []


@pytest.mark.parametrize("look", [0, 3])
def test_time_spent_compiling_is_not_counted(look):
    seconds = itertools.accumulate(60 if n == look else 1 for n in itertools.count())
    assert warnings_at_pace(600, range(1, 600), seconds) == []


def test_a_run_whose_steps_are_still_growing_is_not_judged():
    assert warnings_at_pace(1e10, [3.0**n for n in range(20)], itertools.count(1)) == []


def test_a_run_that_slows_down_late_is_still_told():
    times = [*range(1, 50), *(50 + n / 1000 for n in range(5))]
    assert len(warnings_at_pace(100, times, itertools.count(1))) == 1


def test_slow_steps_are_taken_few_at_a_time_so_that_ctrl_c_works():
    clock = iter([0, 0, 10])
    pace = Pace(case(), print, clock=lambda: next(clock))
    pace.on_start(SimpleNamespace(t=0, steps=0))
    pace.on_step(now := SimpleNamespace(t=0.01, steps=1000))
    assert pace.patience(now) == 5


def test_what_sampling_found_is_issued_and_kept(monkeypatch):
    sample = starting.discretise
    monkeypatch.setattr(starting, "discretise", lambda c: replace(sample(c), warnings=("a gap",)))
    with pytest.warns(apwb.SolverWarning, match="a gap"):
        assert run().warnings == ("a gap",)
