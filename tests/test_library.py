"""The public interface."""

import doctest
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from conftest import KEYS, case, gas, run

import apwb
from apwb.schemes import BUILT_IN
from apwb.schemes.numpy_twin import ApWbTwin

X = (np.arange(50) + 0.5) / 50


@pytest.mark.parametrize("module", [apwb, apwb.cases.case])
def test_docstring_examples(module):
    assert doctest.testmod(module) == (0, pytest.approx(3, abs=1))


@pytest.mark.parametrize(
    "field",
    [lambda x: 1 + x, lambda x: 1 + math.fabs(x) if x > 0 else 1 + x, 1 + X, list(1 + X)],
    ids=["vectorised", "scalar", "array", "list"],
)
def test_functions_and_arrays_equal_formulas(field):
    keys = ("potential", "density", "velocity")
    expected = run(**dict.fromkeys(keys, "1 + x"), boundary="fixed")
    actual = run(**dict.fromkeys(keys, field), boundary="fixed")
    np.testing.assert_allclose(actual.rho, expected.rho, rtol=1e-13)


@pytest.mark.parametrize("scheme", BUILT_IN)
def test_integers_work_and_arrays_are_left_alone(scheme):
    density = np.where(X < 0.5, 2, 1)
    keys = {"scheme": scheme, "potential": 0, "velocity": 0, "gamma": np.int64(2), "t_end": 1}
    floats = density.astype(float)
    one, other = run(**keys, density=density, times=np.arange(2)), run(**keys, density=floats)
    np.testing.assert_array_equal(one.rho, other.rho)
    np.testing.assert_array_equal(floats, density)
    assert floats.flags.writeable


def test_a_case_keeps_its_own_copy_of_an_array():
    density = np.ones(50)
    uniform = case(density=density, t_end=0)
    density[:] = 7
    assert apwb.solve(uniform).mass == pytest.approx(1)


@pytest.mark.parametrize("scheme", BUILT_IN)
@pytest.mark.parametrize("boundary", ["fixed", "periodic"])
def test_continuing_equals_one_run(scheme, boundary):
    whole = case(scheme=scheme, boundary=boundary, epsilon=0.3, t_end=0.2, times=[0.1])
    half = apwb.solve(whole.replace(t_end=0.1))
    before = half.rho.copy()
    rest, direct = apwb.solve(whole, start=half), apwb.solve(whole)
    np.testing.assert_allclose(rest.to_pandas(), direct.to_pandas(), atol=1e-12)
    np.testing.assert_array_equal(half.rho, before)
    assert rest.steps == direct.steps
    assert rest.history.t.is_monotonic_increasing
    assert rest.history.t[0] == 0


@pytest.mark.parametrize(
    ("changes", "key"),
    [({"cells": 60}, "cells"), ({"t_end": 0.01}, "t_end"), ({"times": [0.01]}, "times")],
)
def test_continuing_refuses_what_it_cannot_do(changes, key):
    with pytest.raises(apwb.CaseError, match=key):
        apwb.solve(case(**{"t_end": 0.1} | changes), start=run())


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered"])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rho: np.where(X[5] == X, -1e-18, rho), "density is negative at x = 0.11"),
        (lambda rho: np.where(X[5] == X, np.nan, rho), "density is not finite at x = 0.11"),
        (lambda rho: np.ma.masked_where(X[5] == X, rho), "density is masked at x = 0.11"),
        (lambda rho: rho[1:], "density has shape"),
    ],
)
def test_continuing_refuses_a_spoilt_state(scheme, spoil, message):
    start = run()
    spoilt = replace(start, snapshots=(apwb.Snapshot(start.t, spoil(start.rho), start.q),))
    with pytest.raises(apwb.CaseError, match=f"^start: .*{message}"):
        apwb.solve(case(t_end=0.1), scheme, start=spoilt)


def test_warnings_point_at_the_call_of_solve():
    class Doubter(apwb.Scheme):
        def step(self, dt):
            self.doubts["any"] = "doubtful"

    apwb.register_scheme("doubter", Doubter)
    with pytest.warns(apwb.SolverWarning, match="doubtful") as told:
        assert apwb.solve(case(), "doubter").warnings == ("doubtful",)
    assert [warning.filename for warning in told] == [__file__]


def test_conversions_and_history():
    solution = run(times=[0.01], epsilon=0.1)
    frame, dataset, history = solution.to_pandas(), solution.to_xarray(), solution.history
    assert list(frame) == ["t", "x", "rho", "q"]
    np.testing.assert_array_equal(frame.query("t == 0.05").q, solution.q)
    np.testing.assert_array_equal(dataset.rho.sel(t=0.01), solution.snapshots[0].rho)
    assert len(history) > 10
    assert history.free_energy.is_monotonic_decreasing
    initial = np.where(X < 0.5, 1, 0.125)
    assert history.free_energy[0] == pytest.approx(np.mean(initial**1.4 / 0.4 - initial * X))


def test_equilibria():
    isothermal = case(gamma=1, epsilon=0.25, beta=0.5)
    np.testing.assert_allclose(apwb.equilibrium(isothermal), np.exp(2 * X))
    np.testing.assert_allclose(apwb.equilibrium(case()), (1 + X / 3.5) ** 2.5)
    gaps = [
        np.abs(apwb.discrete_equilibrium(each) - apwb.equilibrium(each)).max()
        for each in (case(cells=50), case(cells=100))
    ]
    assert gaps[0] / gaps[1] == pytest.approx(4, rel=0.05)


def test_norms():
    assert [apwb.error_norm([3, -3], [0, 1], 0.25, n) for n in ("l1", "L2", "max")] == [
        1.75,
        2.5,
        4,
    ]


def test_own_scheme_is_run_checked_and_compared():
    class Draining(apwb.Scheme):
        def step(self, dt):
            self.rho[10] -= 0.3

    apwb.register_scheme("Twin", ApWbTwin)
    apwb.register_scheme("draining", Draining)
    comparison = apwb.compare(case(), ["ap-wb", "twin", "draining"])
    assert comparison.table.distance_rho[1] < 1e-14
    assert "negative at t" in comparison.failures["draining"]
    with pytest.raises(apwb.CaseError, match="built in"):
        apwb.register_scheme("AP_WB", Draining)


def test_results_and_errors_cross_processes():
    solution = run(scheme="staggered")
    assert pickle.loads(pickle.dumps(solution)).case == solution.case
    assert pickle.loads(pickle.dumps(apwb.SolverError("x", 1.0, 2.0, X))).t == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"density": np.ones(7)}, "density: the array has 7 values"),
        ({"density": np.ones((50, 2))}, "density: an array must have one dimension"),
        ({"density": 1j}, "density: must be a real number"),
        ({"density": lambda x: x[:3]}, "density: the function returned shape"),
        ({"epsilon": True}, "epsilon: must be a number"),
        ({"t_end": None}, "t_end: this key needs a value"),
    ],
)
def test_bad_arguments_name_their_key(changes, message):
    with pytest.raises(apwb.CaseError, match=message):
        apwb.solve(apwb.Case(**KEYS | changes))


def test_a_snapshot_one_last_place_past_the_end_is_the_end():
    assert case(t_end=0.3, times=np.arange(0, 0.31, 0.1)).output_times == (0, 0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: apwb.error_norm(X, X[:, None], 0.02), "reference: has shape"),
        (lambda: apwb.error_norm(X, 0, 0.02, 2), "unknown norm"),
        (lambda: apwb.solve("case.yaml"), "load_case"),
        (lambda: apwb.solve(case(), start="out.nc"), "load_solution"),
        (lambda: apwb.solve(case(), "mine.py:Mine"), "load_scheme"),
        (lambda: run().surface, "only `model: shallow-water`"),
        (lambda: apwb.convergence(case(), 100), "cells: must be a list"),
        (lambda: run().plot("out.png"), "savefig"),
    ],
)
def test_mistaken_calls_say_what_to_do(mistake, message):
    with pytest.raises(apwb.CaseError, match=message):
        mistake()


def test_the_free_energy_counts_each_pair_once():
    # For ρ = 1 on a length L and W = |x|/2, ½∫ρ W∗ρ is L³/12.
    alone, attracting = (
        apwb.solve(gas(interaction=kernel, cells=100, t_end=0)) for kernel in (None, "abs(x)/2")
    )
    assert alone.free_energy == pytest.approx(4 * 100)
    assert attracting.free_energy - alone.free_energy == pytest.approx(100**3 / 12, rel=1e-4)


def test_a_class_will_do_for_a_scheme():
    class Mine(ApWbTwin):
        pass

    assert apwb.solve(case(scheme="non-wb"), Mine).case.scheme == "mine"
    table = apwb.compare(case(), ["ap-wb", Mine, "non-wb"]).table.set_index("scheme")
    assert table.distance_rho["mine"] < 1e-14 < table.distance_rho["non-wb"]
    orders = [
        apwb.convergence(case(scheme="non-wb"), [50, 100, 200], scheme=scheme)
        for scheme in (Mine, "ap-wb", None)
    ]
    np.testing.assert_allclose(orders[0], orders[1], rtol=1e-9)
    assert not np.allclose(orders[0].error_rho, orders[2].error_rho)
    with pytest.raises(apwb.CaseError, match="share a name"):
        apwb.compare(case(), [Mine, type("Mine", (ApWbTwin,), {})])
