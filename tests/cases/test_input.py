"""Formulas, case files and profile files, as people write them."""

from contextlib import suppress

import numpy as np
import pytest
from conftest import case
from hypothesis import given
from hypothesis import strategies as st

import apwb
from apwb.cases.formulas import Formula
from apwb.cases.sampling import discretise
from apwb.io.profile_file import read_profile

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
        "x+" * 999 + "x",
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


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_case_file_encodings(case_file, encoding, newline):
    text = "# Température “élevée” …\n" + case_file.read_text()
    case_file.write_bytes(text.replace("\n", newline).encode(encoding))
    assert apwb.load_case(case_file) == case()


def test_case_file_spellings(case_file):
    text = (
        case_file.read_text().upper().replace("CELLS: 50", "Cells:\t5e1").replace("T_END", "t-end")
    )
    case_file.write_text(text + "Scheme: Non_WB\ndt: 1e-5\ntimes: 1E-2\nvelocity:\n")
    loaded = apwb.load_case(case_file, potential="x", density=case().density)
    assert loaded == case(scheme="non-wb", dt=1e-5, times=[0.01])


PROFILES = {
    "commas": "x,phi\n0,1.5\n0.5,2\n1,-1\n",
    "no heading": "0, 1.5\n0.5, 2\n1, -1",
    "decimal commas": "x;phi\n0;1,5\n0,5;2\n1;-1\n",
    "quoted decimal commas": 'x,phi\n"0","1,5"\n"0,5","2"\n"1","-1"\n',
    "tabs": "x\tphi\n0\t1,5\n0,5\t2\n1\t-1\n",
    "spaces": "  x   phi\n  0,0   1,5\n  0,5   2\n  1,0  -1\n",
    "title and blanks": "Survey of 2024, final\n\nx,phi\n0,1.5\n,\n\n0.5,2\n1,-1\n,,\n",
    "descending": "x,phi\n1,-1\n0.5,2\n0,1.5\n",
    "savetxt": "# x phi\n0.0e+00 1.5e+00\n5.0e-01 2.0e+00\n1.0e+00 -1.0e+00\n",
    "x second": "# phi, X [m]\n1.5,0\n2,0.5\n-1,1\n",
    "pandas index": ",x,phi\n0,0,1.5\n1,0.5,2\n2,1,-1\n",
    "units and comments": "x,phi\nm,J\n0,1.5 # inlet\n# a gap\n0.5,2\n1,−1\n",
    "Fortran": "0.0D0 1.5D0\n5.0D-1 2.0D0\n1.0D0 -1.0D0\n",
}


@pytest.mark.parametrize("style", PROFILES)
def test_profile_styles(tmp_path, style):
    (tmp_path / "p.csv").write_text(PROFILES[style], encoding="utf-8")
    profile = read_profile(tmp_path / "p.csv")
    np.testing.assert_array_equal([profile.points, profile.values], [[0, 0.5, 1], [1.5, 2, -1]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,phi\n0,0,1,5\n1,0,2,5\n", "line 2 has 4 value.*decimal commas"),
        ("x;phi\n0;1,500\n1;2,250\n", "decimal or thousands"),
        ("x;phi\n0;1,5\n0.5;2\n1;3\n", "has a comma, but"),
        ("x,phi\n0,1\n0.5,n/a\n1,2\n", "line 3: 'n/a'"),
        ("x,phi\n-1,n/a\n0,1\n1,2\n", "line 2"),
        ("x,phi\nn/a,5\n0,1\n1,2\n", "line 2"),
        ("x,phi\n0,1\n#DIV/0!,5\n1,2\n", "line 3: '#DIV/0!'"),
        ("x,phi\n0,1\n0.5,\n1,2\n", "line 3 has 1 value"),
        ("x,phi\n0,1\n0.5,nan\n1,2\n", "line 3.*not finite"),
        ("x,phi\n0,1\n0.5,1\n0.5,2\n1,2\n", "line 4.*strictly"),
        ("x,phi\n0,1\n0.9,2\n", "does not cover the domain"),
        ("x,phi\n", "no row of two numbers"),
        ("PK\3\4\0\0abcdefgh", "not a text file"),
    ],
)
def test_bad_profiles_name_the_cause(tmp_path, text, cause):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(apwb.CaseError, match=f"^potential: .*{cause}"):
        discretise(case(potential={"file": tmp_path / "p.csv"}))


def test_a_profile_is_found_beside_its_case_and_extended_to_the_ghosts(case_file, monkeypatch):
    (case_file.parent / "p.csv").write_text("x,phi\n0,1\n1,3\n")
    case_file.write_text(case_file.read_text().replace("potential: x", "potential: {File: p.csv}"))
    monkeypatch.chdir("/")
    problem = discretise(apwb.load_case(case_file, boundary="fixed"))
    np.testing.assert_allclose(problem.phi, 1 + 2 * problem.grid.x_with_ghosts)


def test_periodic_gravity_may_be_a_coarse_table(tmp_path):
    x = np.linspace(0, 1, 21)
    np.savetxt(tmp_path / "p.txt", np.c_[x, np.cos(2 * np.pi * x)])
    problem = discretise(
        case(potential={"file": tmp_path / "p.txt"}, boundary="periodic", cells=400)
    )
    assert problem.dphi[0] == problem.dphi[-1]


def test_ghosts_that_are_not_used_need_no_value():
    assert np.isfinite(discretise(case(potential="sqrt(x)", density="sqrt(x)")).phi).all()
