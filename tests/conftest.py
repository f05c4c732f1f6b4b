import os
import re
import subprocess
import sys
from pathlib import Path

import hypothesis
import pytest
from click.testing import CliRunner

import apwb
from apwb.cli import main

ROOT = Path(__file__).parents[1]
SOD = "where(x < 0.5, 1, 0.125)"
PAPER_SCHEMES = ["ap-wb", "ap-wb-repaired", "ap-wb-e", "non-wb", "non-ap"]
KEYS = {
    "epsilon": 1,
    "beta": 1,
    "gamma": 1.4,
    "potential": "x",
    "domain": [0, 1],
    "cells": 50,
    "density": SOD,
    "boundary": "wall",
    "t_end": 0.05,
}
WATER = {
    "model": "shallow-water",
    "domain": [0, 100],
    "cells": 10,
    "depth": 1,
    "boundary": "wall",
    "t_end": 60,
}
GAS = WATER | {"model": "gas", "gamma": 2, "kappa": 4, "depth": None, "density": 1}

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


def case(**changes):
    return apwb.Case(**KEYS | changes)


def water(**changes):
    return apwb.Case(**WATER | changes)


def gas(**changes):
    return apwb.Case(**GAS | changes)


def run(**changes):
    return apwb.solve(case(**changes))


def l1(solution, values, reference=0):
    return apwb.error_norm(values, reference, solution.case.grid.dx)


def python(*arguments, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {key: str(value) for key, value in environment.items()},
        capture_output=True,
        text=True,
    )


def complaints(done):
    """What a run wrote to stderr, but for the line that depends on the kernel cache."""
    return re.sub(r"Compiling the scheme.*\n", "", done.stderr, count=1)


@pytest.fixture
def case_file(tmp_path, monkeypatch):
    """A valid case.yaml, in a scratch folder that is the working directory."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "case.yaml"
    path.write_text("".join(f"{key}: {value}\n" for key, value in KEYS.items()))
    return path


@pytest.fixture
def tolerance(monkeypatch):
    """Sets the residual at which both linear solvers of the plane stop."""

    def set_to(value):
        for solver in ("scheme", "kernel.levels"):
            monkeypatch.setattr(f"apwb.schemes.staggered.{solver}.TOLERANCE", value)

    return set_to


@pytest.fixture
def cli(case_file):
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(autouse=True)
def _close_figures():
    """Once any test has imported pyplot, it keeps every later figure."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
