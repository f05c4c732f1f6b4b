"""The manual and the examples use what is public, and nothing else."""

import ast
import json
import re
import shlex
import shutil
from importlib import import_module

import pytest
from conftest import ROOT, complaints

import apwb

LISTED = (ROOT / "docs/library.md").read_text("utf-8").partition("## What is public")[2]
PUBLIC = set(re.findall(r"^\| `([\w.]+)`", LISTED, re.M))


def code_in(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
        return [re.sub(r"(?m)^[%!].*", "", "".join(cell["source"])) for cell in cells]
    return [text] if path.suffix == ".py" else re.findall(r"```python\n(.*?)```", text, re.S)


def names_used(code):
    """Each (module, name) of the package that some code reaches for."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "apwb":
            yield from ((node.module, each.name) for each in node.names)
        elif isinstance(node, ast.Import):
            dotted = (each.name for each in node.names if each.name.startswith("apwb."))
            yield from (tuple(name.rsplit(".", 1)) for name in dotted)
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "apwb":
            yield "apwb", node.attr


def is_public(module, name):
    if f"{module}.{name}" in PUBLIC:
        return True
    if module not in PUBLIC or (name.startswith("_") and name != "__version__"):
        return False
    return name in getattr(import_module(module), "__all__", dir(import_module(module)))


def test_the_list_of_what_is_public_is_what_readers_are_shown():
    patterns = "README.md", "docs/*.md", "examples/*.py", "notebooks/*.ipynb"
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    used = {(p.name, *name) for p in paths for code in code_in(p) for name in names_used(code)}
    assert sorted(each for each in used if not is_public(*each[1:])) == []
    assert {module for _, module, _ in used} >= PUBLIC


@pytest.mark.parametrize(
    "code", ["from apwb.stepping import Run", "import apwb.cases.case", "apwb.solver.solve"]
)
def test_a_private_name_is_noticed(code):
    assert [is_public(*name) for name in names_used(code)] == [False]


def test_the_reference_has_every_public_module():
    reference = (ROOT / "docs/site/api.md").read_text("utf-8")
    assert set(re.findall(r"automodule:: ([\w.]+)", reference)) == PUBLIC
    assert all(hasattr(apwb, name) for name in apwb.__all__)


@pytest.mark.parametrize("page", ["README.md", "docs/results.md"])
def test_the_commands_of_a_page_run(cli, page):
    shutil.copytree(ROOT / "examples", "examples")
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    commands = re.findall(r"^apwb .*", "".join(blocks).replace("\\\n", ""), re.M)
    assert commands
    for command in commands:
        done = cli(*shlex.split(command, comments=True)[1:])
        assert (command, done.exit_code, complaints(done)) == (command, 0, "")
