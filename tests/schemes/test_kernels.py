"""The compiled kernels against their NumPy twins, and the machinery under them."""

import platform
import tracemalloc

import numba
import numpy as np
import pytest
from conftest import PAPER_SCHEMES, ROOT, case, python, run

from apwb.cases.sampling import discretise
from apwb.schemes import scheme_class
from apwb.schemes.numpy_twin import TWINS
from apwb.schemes.simd.powers import power

NEVER_CUT = ["non-wb", "ap-wb-repaired"]
SMOOTH = {"density": "1 + 0.4*sin(2*pi*x)", "velocity": "0.3*cos(2*pi*x)"}
SITUATIONS = {
    "series": SMOOTH | {"cells": 333, "boundary": "periodic", "epsilon": 0.1},
    "steep": SMOOTH | {"cells": 37, "potential": "2*sin(5*x)", "boundary": ["fixed", "wall"]},
    "shock": {
        "cells": 64,
        "potential": "0.1*x",
        "boundary": ["extrapolate", "fixed"],
        "epsilon": 0.5,
        "beta": 0.3,
    },
    "fast": SMOOTH | {"cells": 17, "velocity": 200, "boundary": "periodic"},
    "cut": {"cells": 10, "potential": "where(x < 0.5, 0, 5)", "density": 1, "cfl": 0.02},
    "two cells": SMOOTH | {"cells": 2, "potential": "0.1*x", "cfl": 0.1},
}


@pytest.mark.parametrize("situation", SITUATIONS)
@pytest.mark.parametrize(
    ("scheme", "gamma"),
    [(s, g) for s in PAPER_SCHEMES for g in (1, 1.4, 3) if (s, g) != ("ap-wb-e", 1)],
)
def test_kernel_matches_its_twin_to_round_off(scheme, gamma, situation):
    problem = discretise(case(gamma=gamma, **SITUATIONS[situation]))
    kernel, twin = scheme_class(scheme)(problem), TWINS[scheme](problem)
    for each in (kernel, twin):
        each.advance(1e9, max_steps=100)
    assert kernel.t == pytest.approx(twin.t, rel=1e-12)
    for ours, theirs in zip(kernel.fields(), twin.fields(), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12 * np.abs(theirs).max())
    assert ("cut" in kernel.doubts) == (situation == "cut" and scheme not in NEVER_CUT)


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered", "porous-medium"])
def test_results_do_not_depend_on_chunking(scheme):
    whole, pieces = (scheme_class(scheme)(discretise(case(epsilon=0.1))) for _ in range(2))
    whole.advance(0.05, 10**6)
    while pieces.t < 0.05:
        pieces.advance(0.05, 3)
    np.testing.assert_array_equal(whole.fields(), pieces.fields())


@pytest.mark.parametrize("exponent", [0.2, 0.5, 1 / 1.4, 1.0, 2.5])
def test_power_is_good_to_a_few_last_places(exponent):
    x = 10 ** np.random.default_rng(0).uniform(-12, 12, 3000)
    x = np.r_[x, np.linspace(0.3, 3, 3000)]
    compiled = numba.njit(lambda base, y: power(base, y))
    error = np.abs(np.array([compiled(base, exponent) for base in x]) / x**exponent - 1)
    assert (error <= 2**-52 * (2 + np.abs(exponent * np.log2(x)))).all()


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered"])
def test_memory_grows_with_cells_and_not_with_steps(scheme):
    def peak(cells, steps):
        tracemalloc.start()
        run(scheme=scheme, cells=cells, dt=1e-11, t_end=steps * 1e-11)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(10_000, 1)  # compiles, and caches the mesh
    assert peak(10_000, 3000) < 1.05 * peak(10_000, 20)
    assert peak(100_000, 5) < 11 * peak(10_000, 5)


AVX2_CHECK = """
import re
import numpy as np
import apwb
from apwb.cases.sampling import discretise
from apwb.schemes import numpy_twin
from apwb.schemes.paper import ap_wb
for gamma in (1, 1.4):
    problem = discretise(apwb.load_case("examples/wave.yaml", gamma=gamma, cells=333))
    kernel, twin = ap_wb.ApWb(problem), numpy_twin.ApWbTwin(problem)
    kernel.advance(1.0, 100), twin.advance(1.0, 100)
    np.testing.assert_allclose(kernel.fields(), twin.fields(), rtol=0, atol=1e-13)
for code in ap_wb.march.inspect_asm().values():
    packed, scalar = (len(re.findall(f"vfn?m.*{kind}", code)) for kind in ("pd.*ymm", "sd"))
    assert "zmm" not in code and "vdivpd" in code and packed > scalar, (packed, scalar)
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="AVX2 is x86's")
def test_right_and_vectorised_with_avx2_alone(tmp_path):
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma"}
    done = python("-c", AVX2_CHECK, cwd=ROOT, NUMBA_CACHE_DIR=tmp_path, **target)
    assert done.returncode == 0, done.stderr
