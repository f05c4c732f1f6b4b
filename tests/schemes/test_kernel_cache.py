"""The kernel cache: never stale, and never the reason that a run fails."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import ROOT, python, run

from apwb.schemes.simd.kernel_cache import COMPILING, sources

SCHEMES = ROOT / "src/apwb/schemes"
SCRIPT = """
import apwb
{first}
from apwb.schemes.limits.limit_scheme import march
case = apwb.Case(epsilon=1, beta=1, gamma=1.4, potential="x", domain=(0, 1), cells=50, t_end=0.05,
                 density="where(x < 0.5, 1, 0.125)", boundary="wall", scheme="porous-medium")
print(apwb.solve(case).rho[3], len(march.stats.cache_hits))
"""


@pytest.fixture
def solve(tmp_path):
    """Solve in a new process, with a copy of the package. Returns a density and the cache hits."""
    shutil.copytree(SCHEMES.parent, tmp_path / "apwb")

    def in_new_process(first="", cache=tmp_path / "cache", **settings):
        script = SCRIPT.format(first=first)
        done = python("-c", script, cwd=tmp_path, NUMBA_CACHE_DIR=cache, **settings)
        assert done.returncode == 0, done.stderr
        density, hits = map(float, done.stdout.split())
        assert done.stderr == ("" if hits else f"{COMPILING}\n")
        return density, hits

    return in_new_process


@pytest.fixture
def right():
    return pytest.approx(run(scheme="porous-medium").rho[3], rel=1e-12)


def test_safe_in_parallel_and_never_stale(solve, right, tmp_path):
    with ThreadPoolExecutor() as pool:
        outcomes = sorted(pool.map(solve, ["", ""]))
    assert outcomes == [(right, 0), (right, 1)]  # one compiled, and the other waited for it

    (tmp_path / "apwb/schemes/staggered/scheme.py").write_text("")
    assert solve() == (right, 1)

    # The process that makes this edit has the old code in memory, and must not file it as new.
    edit = """import pathlib, apwb.schemes.simd.powers as powers
file = pathlib.Path(powers.__file__)
file.write_text(file.read_text() + "\\nTINY = 1.0")"""
    assert solve(edit) == (right, 0)
    assert solve()[0] != right


def test_a_damaged_file_is_rebuilt(solve, right, tmp_path):
    solve()
    (file,) = (tmp_path / "cache").rglob("*.nbc")
    whole = file.read_bytes()
    for damaged in (b"", whole[:5000] + bytes(999) + whole[5999:]):
        file.write_bytes(damaged)
        assert solve() == (right, 0)
    assert solve() == (right, 1)


def test_code_compiled_under_other_settings_is_not_reused(solve, right):
    assert solve(NUMBA_OPT=0) == (right, 0)
    assert solve() == (right, 0)
    assert solve(NUMBA_NUM_THREADS=1) == (right, 1)


def test_runs_if_numba_moves_its_private_names(solve, right):
    solve()
    moved = "from numba.core.compiler import CompileResult as C; del C._rebuild, C._reduce"
    assert solve(moved) == (right, 0)


def test_runs_with_no_room_to_cache(solve, right, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    assert solve(f"import sys; sys.dont_write_bytecode = True; {limit}") == (right, 0)
    assert not list((tmp_path / "cache").rglob("*.nbc"))


def test_runs_with_nowhere_to_cache(solve, right, tmp_path):
    # Under a file, not even root can make a folder.
    assert solve(cache=tmp_path / "apwb/py.typed/cache") == (right, 0)


def test_a_kernel_depends_on_what_it_imports_and_no_more():
    found = sources(SCHEMES / "paper/non_wb.py")
    inlined = "faces", "march", "packs", "powers", "clock", "step_rule", "base", "ghosts"
    assert {path.stem for path in found} >= {*inlined}
    assert not [path for path in found if {"staggered", "cases", "ap_wb.py"} & {*path.parts[-2:]}]


def test_first_runs_in_several_threads(case_file):
    script = """
import apwb, numba
from concurrent.futures import ThreadPoolExecutor
case, before = apwb.load_case("case.yaml"), numba.config.CACHE_DIR
names = ["transport", "non-wb", "porous-medium"] * 2
with ThreadPoolExecutor(6) as pool:
    masses = list(pool.map(lambda name: apwb.solve(case, name).mass, names))
print(numba.config.CACHE_DIR == before, {round(mass, 12) for mass in masses})
"""
    done = python("-c", script, NUMBA_CACHE_DIR=case_file.parent / "cache")
    assert done.stdout == "True {0.5625}\n", done.stderr


def test_disabled_jit_is_named(case_file):
    done = python("-m", "apwb", "run", case_file, NUMBA_DISABLE_JIT=1)
    assert done.returncode != 0
    assert "unset NUMBA_DISABLE_JIT" in done.stderr
    assert "Traceback" not in done.stderr
