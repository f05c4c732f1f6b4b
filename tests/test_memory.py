"""What keeps a large run's memory down must not change its result."""

import sys

import numpy as np
import pytest

import apwb
from apwb.memory import give_back


@pytest.mark.skipif(sys.platform != "linux", reason="pages are given back on Linux alone")
def test_only_pages_inside_an_array_are_given_back():
    values = np.ones(300_000)
    give_back(values[100_001:200_001])
    assert values[:100_001].all()
    assert values[200_001:].all()
    assert values[100_001:200_001].mean() < 0.2


@pytest.mark.parametrize("boundary", ["wall", "periodic"])
def test_a_mesh_of_several_bands_has_the_fields_and_totals_of_one(boundary, monkeypatch):
    case = apwb.Case(
        model="shallow-water",
        domain=((0, 1), (0, 1)),
        cells=(300, 250),
        bed="0.1*sin(2*pi*x)*cos(2*pi*y)",
        level="1 + 0.1*cos(2*pi*(x + y))",
        velocity=("sin(2*pi*x)", "cos(2*pi*y)"),
        boundary=boundary,
        t_end=1e-3,
    )
    lean = apwb.solve(case)
    for module in ("observers.history", "schemes.staggered.state"):
        monkeypatch.setattr(f"apwb.{module}.bands", lambda _: [slice(None)])
    monkeypatch.setattr("apwb.schemes.staggered.state.give_back", lambda _: None)
    plain = apwb.solve(case)
    np.testing.assert_array_equal(lean.q, plain.q)
    assert lean.totals[-1].free_energy == pytest.approx(plain.totals[-1].free_energy, rel=1e-12)
    for name, values in plain.scheme_state.items():
        np.testing.assert_array_equal(lean.scheme_state[name], values)
