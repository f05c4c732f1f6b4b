"""Formulas, as people write them."""

import ast
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from conftest import case
from hypothesis import given
from hypothesis import strategies as st

import apwb
from apwb.cases.formulas import Formula
from apwb.cases.sampling import discretise

X = np.array([0.1, 0.4, 0.7])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2 + 2*x^2", X**2),
        ("2^-1*X", X / 2),
        ("SIN(2*Pi*x)", np.sin(2 * np.pi * X)),
        ("−x² × π", -(X**2) * np.pi),
        ("0.2 < x < 0.5", [0, 1, 0]),
        ("(x > 0.2) - (x > 0.5)", [0, 1, 0]),
        ("where((x < 0.2) | (x > 0.5), 3, 1)", [3, 1, 3]),
        ("x > 0.2 and not x > 0.5", [0, 1, 0]),
        ("maximum(atan(x), arcsinh(1/2))", np.maximum(np.arctan(X), np.arcsinh(0.5))),
        ("x" + "+x-x" * 499, X),
        ("1" + "*x/x" * 100 + "/2", [0.5] * 3),
        (" - ".join(f"{k}*x" for k in range(160)), -X * 159 * 80),
        ("sech(x)^2 + hypot(3, 4)", 6 - np.tanh(X) ** 2),
        ("9**9**9**9 + x", [np.inf] * 3),
    ],
)
def test_formulas(text, expected):
    np.testing.assert_allclose(Formula(text)({"x": X}), expected)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "x.__class__",
        "x[0]",
        "[x for x in (1, 2)]",
        "lambda: 1",
        "'a'*9",
        "exp(x, x)",  # the second argument of a ufunc is its output
        "exp(x, out=x)",
        "1 << 9",
        "(y := 1)",
        "x < 0.2 | x > 0.5",
        "2x",
        "0,5*x",
        "-" * 999 + "x",
        "(" * 900 + "x" + ")" * 900,
        "x" + " " * 3000,
    ],
    ids=lambda text: text[:20],
)
def test_anything_else_is_refused(text):
    with pytest.raises(apwb.CaseError, match=r"^potential: "):
        case(potential=text)


@given(st.lists(st.sampled_from([*"x()+-*/^<>=,.~&|e1 ", "sin", "where", "pi", "True", "1j"])))
def test_any_formula_works_or_is_a_case_error(tokens):
    with suppress(apwb.CaseError):
        assert np.isfinite(discretise(case(potential="".join(tokens))).phi).all()


def test_parsing_in_threads_leaves_the_warning_filters_alone():
    filters = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        values = list(pool.map(lambda n: Formula(f"{n}*(1and x)")({"x": 1.0}), range(500)))
    assert (values, warnings.filters) == (list(range(500)), filters)


def test_a_parse_that_another_thread_upset_is_tried_again(monkeypatch):
    parse = ast.parse

    def upset_once(*_, **__):
        monkeypatch.setattr(ast, "parse", parse)
        raise SystemError("AST constructor recursion depth mismatch")

    monkeypatch.setattr(ast, "parse", upset_once)
    assert Formula("2*x")({"x": 3.0}) == 6
