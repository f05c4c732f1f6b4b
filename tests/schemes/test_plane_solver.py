"""What `staggered` in two dimensions promises of its threads and its linear solves."""

import numba
import numpy as np
import pytest
from conftest import case

import apwb
from apwb.exact import Barenblatt
from apwb.schemes.staggered import scheme
from apwb.schemes.staggered.kernel import bands, levels

BOX = {"domain": [[0, 3], [0, 8]], "cells": [12, 320], "scheme": "staggered"}
FLOOD = BOX | {
    "model": "shallow-water",
    "bed": "0.1*sin(2*x + y)",
    "depth": "where(abs(y - 4 - x/3) < 2, 0.5, 0)",
    "solid": "abs(x - 1) < 0.5 and abs(y - 4) < 0.4",
    "friction": {"manning": 0.02},
    "boundary": {"left": {"flux": 0.05}, "right": "outflow", "bottom": "wall", "top": "wall"},
    "t_end": 0.3,
}
#: Its solves need multigrid.
STIFF = BOX | {
    "epsilon": 1e-5,
    "beta": 1,
    "gamma": 1.4,
    "potential": "0.1*cos(pi*y/4)",
    "density": "1.5 + 0.1*sin(2*pi*x/3 + pi*y/2)",
    "boundary": "periodic",
    "dt": 0.05,
    "t_end": 0.5,
}
RAIN = FLOOD | {
    "depth": 0,
    "source": "1e-2*(1 + y)",
    "boundary": "periodic",
    "bed": 0,
    "solid": None,
}
CASES = {"flood": FLOOD, "stiff": STIFF, "rain": RAIN}


def solved(name, **keys):
    return apwb.solve(apwb.Case(**CASES[name] | keys))


def unaccounted(run):
    """The share of the mass that neither was there at first nor came in."""
    first, last = run.totals[0], run.totals[-1]
    return abs(last.mass - first.mass - sum(last.mass_in or ())) / last.mass


@pytest.mark.parametrize("threads", [2, 3])
@pytest.mark.parametrize("name", CASES)
def test_results_do_not_depend_on_the_number_of_threads(name, threads, monkeypatch):
    counts, balanced, random = [1], bands._balanced, np.random.default_rng(0)

    def erratic(cuts, seconds, least):
        counts.append(len(seconds))
        return balanced(cuts, list(random.uniform(0.1, 10, len(seconds))), least)

    monkeypatch.setattr(bands, "_balanced", erratic)
    monkeypatch.setattr(bands, "CELLS_PER_THREAD", 100)
    runs = []
    for count in (1, threads):
        monkeypatch.setattr(numba, "get_num_threads", lambda count=count: count)
        runs.append(solved(name))
        assert max(counts) == count
    alone, shared = runs
    assert shared.steps == alone.steps
    np.testing.assert_allclose(shared.rho, alone.rho, rtol=0, atol=1e-11)
    np.testing.assert_allclose(shared.q, alone.q, rtol=0, atol=1e-11)


def test_a_slow_thread_is_given_fewer_rows():
    cuts, seconds_per_row = [0, 100, 200, 300], np.array([1.0, 4.0, 1.0])
    for _ in range(20):
        cuts = bands._balanced(cuts, list(np.diff(cuts) * seconds_per_row), least=10)
    np.testing.assert_allclose(np.diff(cuts), [133, 33, 133], atol=2)
    assert bands._balanced(cuts, [1, 1e9, 1e9], least=10) == [0, 280, 290, 300]


@pytest.mark.filterwarnings("ignore:some steps were made shorter")
@pytest.mark.parametrize("name", CASES)
def test_mass_is_conserved_whatever_the_tolerance(name, tolerance):
    tight = solved(name)
    tolerance(0.1)
    loose = solved(name)
    assert np.abs(loose.rho - tight.rho).max() > 1e-7
    assert max(unaccounted(tight), unaccounted(loose)) < 1e-13


@pytest.mark.parametrize(("gamma", "kind"), [(2, np.float32), (4, np.float64)])
def test_multigrid_takes_the_precision_that_the_matrix_needs(gamma, kind, monkeypatch):
    """If γ is large, a dry cell's capacity is many decades from that of a wet one."""
    heap, runs = Barenblatt(gamma, dimensions=2).case(cells=60), []
    monkeypatch.setattr(scheme, "MOST_SWEEPS", 0)
    for widest in (levels.WIDEST_IN_SINGLE, 0):
        monkeypatch.setattr(levels, "WIDEST_IN_SINGLE", widest)
        runs.append(scheme.Staggered(heap.problem()))
        runs[-1].advance(heap.t_end, 1000)
    chosen, double = runs
    assert (chosen.levels._own.dtype, double.levels._own.dtype) == (kind, np.float64)
    assert chosen.t == heap.t_end and chosen.levels.iterations < 5 * chosen.levels.solves
    np.testing.assert_allclose(chosen.fields()[0], double.fields()[0], atol=1e-8)


def test_a_solve_that_does_not_converge_is_reported_and_its_step_taken_again(monkeypatch):
    sound, solve = solved("stiff"), levels.Levels.solve

    def spoiling_the_fifth(self, unknown):
        if self.solves == 4:
            self._rows.rhs[...] = np.nan
        return solve(self, unknown)

    monkeypatch.setattr(levels.Levels, "solve", spoiling_the_fifth)
    with pytest.warns(apwb.SolverWarning) as caught:
        run = solved("stiff")
    assert "at t = 0.1 a linear solve did not converge" in str(caught[0].message)
    assert unaccounted(run) < 1e-13
    np.testing.assert_allclose(run.rho, sound.rho, rtol=1e-3)


def test_a_tolerance_that_is_never_met_is_reported(monkeypatch):
    monkeypatch.setattr(levels, "TOLERANCE", -1.0)
    with pytest.warns(apwb.SolverWarning, match="did not converge"):
        run = solved("stiff", cells=[12, 32], dt=None, t_end=5)
    assert unaccounted(run) < 1e-13


def test_a_breakdown_gives_the_time_and_the_place():
    sides = {"left": "extrapolate", "right": "wall", "bottom": "wall", "top": "wall"}
    overflowing = {"gamma": 1, "density": 1e307, "potential": "50*x", "boundary": sides, "t_end": 9}
    with pytest.raises(apwb.SolverError, match=r"t = .*, x = .*, y = ") as failure:
        apwb.solve(
            case(domain=[[0, 1], [2, 3]], cells=[4, 3], **overflowing), "staggered", history=False
        )
    assert 0 < failure.value.x < 1 and 2 < failure.value.y < 3
