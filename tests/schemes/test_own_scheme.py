"""A scheme from the user's own file, and the hooks of the NumPy twin."""

import sys

import numpy as np
import pytest
from conftest import ROOT, case, l1, run

import apwb
from apwb import schemes
from apwb.schemes import load_scheme, scheme_class, scheme_sources

HLL = f"{ROOT}/examples/hll.py:Hll"
GROWING = """
import apwb
class MyScheme(apwb.Scheme):
    def step(self, dt):
        self.rho[1:-1] += {rate} * dt
"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(schemes, "_registered", {})
    monkeypatch.setattr(sys, "path", [*sys.path])


@pytest.mark.parametrize("file", ["mine.py", "numpy.py", "a b/c:d é.py"])
def test_a_file_is_loaded_and_an_edit_is_seen(tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    for rate in (1, 2):
        (tmp_path / file).write_text(GROWING.format(rate=rate))
        assert load_scheme(f"{file}:MyScheme") == "myscheme"
        assert run(scheme="MyScheme", density=1).rho == pytest.approx(1 + 0.05 * rate)


def test_sources_are_the_file_its_neighbours_and_its_bases(tmp_path):
    (tmp_path / "my_rates.py").write_text("RATE = 3")
    (tmp_path / "unused.py").write_text("")
    (tmp_path / "mine.py").write_text("import my_rates" + GROWING.format(rate="my_rates.RATE"))
    sources = scheme_sources(load_scheme("mine.py:MyScheme"))
    assert [path.name for path in sources] == ["mine.py", "my_rates.py", "base.py"]
    assert scheme_sources("AP_WB")[0].name == "ap_wb.py"


@pytest.mark.parametrize(
    ("reference", "text", "complaint"),
    [
        ("absent.py:A", "", "cannot read absent.py: No such file"),
        ("mine.py", "", "write file.py:Class"),
        ("mine.py:", "", "write file.py:Class"),
        (":A", "", "write file.py:Class"),
        ("stagered", "", "did you mean 'staggered'"),
        ("mine.py:A", "def f(:", r"SyntaxError.*mine.py, line 1"),
        ("mine.py:A", "\nimport nothing_of_this_name", "mine.py, line 2: ModuleNotFoundError"),
        ("mine.py:A", "raise SystemExit", "line 1: SystemExit"),
        ("mine.py:A", "class A: pass", "no subclass of apwb.Scheme named A"),
        ("mine.py:A", "import apwb\nclass A(apwb.Scheme): pass", "must define step"),
        ("mine.py:MySchema", GROWING.format(rate=1), "did you mean 'MyScheme'"),
        ("mine.py:Staggered", "", "built in; rename the class"),
    ],
)
def test_faults_are_named(tmp_path, reference, text, complaint):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(apwb.CaseError, match=complaint):
        load_scheme(reference)


def test_a_case_never_runs_a_file(tmp_path):
    (tmp_path / "mine.py").write_text("open('ran', 'w')" + GROWING.format(rate=1))
    with pytest.raises(apwb.CaseError, match="scheme"):
        case(scheme="mine.py:MyScheme")
    assert not (tmp_path / "ran").exists()


def test_hll_converges_to_what_staggered_does():
    def errors(scheme):
        for cells in (100, 400):
            solution = run(scheme=scheme, cells=cells, **keys)
            yield l1(solution, solution.rho, reference.reshape(cells, -1).mean(axis=1))

    keys = {"density": "1 + 0.3*exp(-50*(x - 0.5)^2)", "velocity": "sin(pi*x)^2", "t_end": 0.05}
    reference = run(scheme="staggered", cells=1600, **keys).rho
    coarse, fine = errors(load_scheme(HLL))
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_hll_smears_a_shock_less_than_rusanov():
    names = "staggered", load_scheme(HLL), "ap-wb"
    sharp, hll, rusanov = (run(scheme=name, cells=100, t_end=0.2) for name in names)
    assert l1(sharp, hll.rho, sharp.rho) < 0.8 * l1(sharp, rusanov.rho, sharp.rho)


def test_hll_is_upwind_in_supersonic_flow():
    running = scheme_class(load_scheme(HLL))
    apwb.register_scheme("upwind", type("Upwind", (running,), {"flux": lambda _, a, b: a.flux}))
    keys = {"density": "2 + sin(2*pi*x)", "velocity": 9, "boundary": "periodic", "t_end": 0.01}
    np.testing.assert_allclose(run(scheme="hll", **keys).q, run(scheme="upwind", **keys).q)


def test_hll_keeps_the_discrete_equilibrium():
    assert np.abs(run(scheme=load_scheme(HLL), density="discrete_equilibrium").q).max() < 1e-13


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("dt", "shown"),
    [(0, "0"), (np.float64(-1), "-1.0"), (np.nan, "nan"), (None, "None"), (np.ones(3), "3 values")],
)
def test_an_unusable_time_step_is_blamed_on_the_method(dt, shown):
    methods = {"step": lambda self, dt: None, "time_step": lambda self: dt}
    apwb.register_scheme("stuck", type("Stuck", (apwb.Scheme,), methods))
    with pytest.raises(apwb.SolverError, match=rf"^Stuck.time_step returned {shown} at t = 0 "):
        run(scheme="stuck")
