"""Everything that a reader is invited to run."""

import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, python
from nbclient import NotebookClient


def files(pattern):
    return pytest.mark.parametrize("path", sorted(ROOT.glob(pattern)), ids=lambda path: path.name)


@files("examples/*.yaml")
def test_example_case(cli, path):
    done = cli("run", path, "--output", "out.csv")
    assert (done.exit_code, done.stderr) == (0, "")
    assert np.isfinite(pd.read_csv("out.csv")).all(axis=None)


@files("examples/*.py")
def test_example_script(path):
    done = python(path)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout


@files("notebooks/*.ipynb")
def test_notebook(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    # A slider catches its function's errors, and shows them in its own output.
    widgets = notebook.metadata.get("widgets", {}).get(
        "application/vnd.jupyter.widget-state+json", {}
    )
    holders = [*notebook.cells, *(each["state"] for each in widgets.get("state", {}).values())]
    outputs = [output for holder in holders for output in holder.get("outputs", [])]
    assert not [output for output in outputs if output["output_type"] == "error"]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_python_in_the_library_page(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.S)
    (tmp_path / "page.py").write_text("\n".join(blocks), "utf-8")
    done = python("page.py", cwd=tmp_path)
    assert blocks
    assert (done.returncode, done.stderr) == (0, "")
