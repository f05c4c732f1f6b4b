"""Everything that a reader is invited to run."""

import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, complaints, python

import apwb


def files(pattern):
    return pytest.mark.parametrize("path", sorted(ROOT.glob(pattern)), ids=lambda path: path.name)


@files("examples/*.yaml")
def test_example_case(cli, path):
    done = cli("run", path, "--output", "out.csv")
    assert (done.exit_code, complaints(done)) == (0, "")
    written, solution = pd.read_csv("out.csv"), apwb.solve(apwb.load_case(path))
    assert np.isfinite(written).all(axis=None)
    is_open = ... if solution.solid is None else ~solution.solid
    last = written.rho[written.t == written.t.max()]
    np.testing.assert_allclose(last, solution.rho[is_open].ravel(), atol=1e-12)


def distances(script):
    """The table that an example script prints, as each scheme's distance from the first."""
    done = python(ROOT / "examples" / script)
    assert (done.returncode, complaints(done)) == (0, "")
    return pd.read_csv(io.StringIO(done.stdout), sep=r"\s+", index_col="scheme").distance_rho


def test_hll_example():
    distance = distances("hll.py")
    assert 0 < distance["hll"] < 0.8 * distance["ap-wb"] < 0.02


def test_muscl_example():
    done = python(ROOT / "examples/muscl.py")
    assert (done.returncode, complaints(done)) == (0, "")
    orders = pd.read_csv(io.StringIO(done.stdout), sep=r"\s+").order_rho
    assert orders.iloc[-1] == pytest.approx(2, abs=0.1)


def test_own_scheme_example():
    distance = distances("own_scheme.py")
    assert distance[["ap-wb", "staggered"]].max() < 1e-3
    assert distance["split-rusanov"] > 0.05


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/physical.md"])
def test_python_in_the_docs(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text("\n".join(blocks), "utf-8")
    done = python("page.py", cwd=tmp_path)
    assert blocks
    assert (done.returncode, complaints(done)) == (0, "")
