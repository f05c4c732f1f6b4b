"""What a user waits for besides the solver: at the command line, and for the compiler."""

import tempfile
from collections.abc import Iterator
from functools import partial

import apwb
from apwb.exact import DamBreak, SoundWave
from benchmarks.processes import apart, python
from benchmarks.timing import Row, best_of, timed

# Only what a run that writes CSV loads; pandas, xarray and Matplotlib would flatter us.
IMPORTS = (
    "import click, filelock, numba, numpy, platformdirs, pydantic.main, simpleeval, tqdm, yaml"
)


def start_up() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        words = "-m", "apwb", "run", "examples/bump.yaml", f"--output={folder}/out.csv"
        runs = {"apwb run": partial(python, *words), "imports": partial(python, "-c", IMPORTS)}
        for name, value in best_of(5, runs).items():
            yield {"contender": name, "problem": "start-up", "quantity": "seconds", "value": value}


def first_run(scheme: str, ndim: int) -> float:
    """The seconds of a run too small to count, and so of compiling."""
    if scheme == "ap-wb":
        case = SoundWave(apwb.Model(1.0, 1.0, 1.4)).case(cells=16)
    else:
        case = DamBreak(angle=30 if ndim == 2 else None).case(cells=16)
    return timed(partial(apwb.solve, case, scheme))[0]


def compiling() -> Iterator[Row]:
    for scheme, ndim in (("ap-wb", 1), ("staggered", 1), ("staggered", 2)):
        with tempfile.TemporaryDirectory() as empty:
            seconds = apart(first_run, scheme, ndim, NUMBA_CACHE_DIR=empty)
        yield {"contender": scheme, "problem": f"{ndim}D", "quantity": "seconds", "value": seconds}
