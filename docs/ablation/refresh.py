"""Switch off each device of the staggered scheme in turn, and store what docs/staggered.md quotes.

python docs/ablation/refresh.py [PROBLEM ...]

If problems are named, the others keep their stored scores.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
from devices import DEVICES, LAWS
from problems import Scores, Trial, trials, worked_example

import apwb
from apwb.io.atomic import atomically

HERE = Path(__file__).resolve().parent
#: A run has stalled once it takes this many times the steps of the whole scheme.
PATIENCE = 6


def measure(trial: Trial, most_steps: float) -> Scores:
    def watch(now: apwb.Moment) -> None:
        if now.steps > most_steps:
            raise TimeoutError

    try:
        run = apwb.solve(trial.case, "staggered-twin", history=False, observers=[watch])
    except (apwb.SolverError, TimeoutError):
        return {"steps": float("inf")}
    return trial.score(run) | {"steps": run.steps}


def scores(problem: str, trial: Trial) -> pd.DataFrame:
    print(problem, flush=True)
    whole, rows = measure(trial, float("inf")), []
    for device, switched_off in (LAWS | DEVICES).items():
        with switched_off:
            without = measure(trial, PATIENCE * whole["steps"])
        rows += [(device, problem, key, whole[key], value) for key, value in without.items()]
    return pd.DataFrame(rows, columns=["device", "problem", "measure", "whole", "without"])


def scores_of(problem: str) -> pd.DataFrame:
    warnings.simplefilter("ignore", apwb.SolverWarning)
    return scores(problem, trials()[problem])


def example() -> pd.DataFrame:
    """The first states of the worked example, and its last."""
    states: list[tuple] = []
    case = worked_example()
    watch = [lambda now: states.append((now.steps, now.t, *now.rho))]
    apwb.solve(case, "staggered-twin", observers=watch)
    first = (0, 0.0, *case.density)
    table = pd.DataFrame([first, *states], columns=["steps", "t", *range(1, len(first) - 1)])
    return table.drop_duplicates("steps").iloc[[0, 1, 2, 3, -1]]


def store(name: str, table: pd.DataFrame, float_format: str) -> None:
    with atomically(HERE / name) as scratch:
        table.to_csv(scratch, index=False, float_format=float_format)


def main(wanted: list[str]) -> None:
    every = trials()
    if strange := set(wanted) - set(every):
        sys.exit(f"No such problem: {', '.join(strange)}. There are: {', '.join(every)}")
    kept = dict(iter(pd.read_csv(HERE / "scores.csv").groupby("problem"))) if wanted else {}
    with ProcessPoolExecutor() as pool:
        names = wanted or list(every)
        tables = kept | dict(zip(names, pool.map(scores_of, names), strict=True))
    store("scores.csv", pd.concat(tables[name] for name in every), "%.4g")
    store("example.csv", example(), "%.9f")


if __name__ == "__main__":
    main(sys.argv[1:])
