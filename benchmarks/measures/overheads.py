"""What a user waits for besides the solver: at the command line, and in the pipeline."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, best_of, timed

ROOT = Path(__file__).parents[2]
# Only what a run that writes CSV loads; pandas, xarray and Matplotlib would flatter us.
IMPORTS = (
    "import click, filelock, numba, numpy, platformdirs, pydantic.main, simpleeval, tqdm, yaml"
)


def _python(*arguments: str | Path, **environment: str) -> None:
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr.decode()[-3000:]}")


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def start_up() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        words = "-m", "apwb", "run", "examples/bump.yaml", f"--output={folder}/out.csv"
        runs = {"apwb run": partial(_python, *words), "imports": partial(_python, "-c", IMPORTS)}
        for name, value in best_of(5, runs).items():
            yield {"contender": name, "problem": "start-up", "quantity": "seconds", "value": value}


def whole_paper() -> Iterator[Row]:
    """The pipeline, from an empty folder and an empty kernel cache."""
    with tempfile.TemporaryDirectory() as folder:
        before = _children_cpu_seconds()
        words = "-m", "snakemake", "--cores=4", f"--directory={folder}"
        wall, _ = timed(partial(_python, *words, NUMBA_CACHE_DIR=f"{folder}/kernels"))
        for name, value in (("wall", wall), ("CPU", _children_cpu_seconds() - before)):
            yield {"contender": name, "problem": "make", "quantity": "seconds", "value": value}
