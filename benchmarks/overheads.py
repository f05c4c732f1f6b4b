"""What a user waits for besides the solver: at the command line, and in the pipeline."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from apwb_paper.records import Records
from benchmarks.timing import Row, best_of, timed

ROOT = Path(__file__).parents[1]
# Only what a run that writes CSV loads; pandas, xarray and Matplotlib would flatter us.
IMPORTS = (
    "import click, filelock, numba, numpy, platformdirs, pydantic.main, simpleeval, tqdm, yaml"
)


def _python(*arguments: str | Path, **environment: str) -> None:
    command = [sys.executable, *arguments]
    subprocess.run(command, cwd=ROOT, env=os.environ | environment, check=True, capture_output=True)


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        run = partial(
            _python, "-m", "apwb", "run", "examples/bump.yaml", f"--output={folder}/out.csv"
        )
        seconds = best_of(15, {"apwb run": run, "imports": partial(_python, "-c", IMPORTS)})
        for name, value in seconds.items():
            yield {"contender": name, "problem": "start-up", "quantity": "seconds", "value": value}

        before = _children_cpu_seconds()
        words = "-m", "snakemake", "--cores=4", f"--directory={folder}"
        wall, _ = timed(partial(_python, *words, NUMBA_CACHE_DIR=f"{folder}/kernels"))
        cpu = _children_cpu_seconds() - before
        solving = sum(run.seconds for run in Records.load(Path(folder).glob("results/raw/*/*.npz")))
        for name, value in (("wall", wall), ("CPU", cpu), ("solving", solving)):
            yield {"contender": name, "problem": "pipeline", "quantity": "seconds", "value": value}
