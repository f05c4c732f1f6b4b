"""Hold fresh results to the paper's tables, to their bounds, and to the results that are committed.

python .ci/check_results.py FRESH_FOLDER
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from apwb_paper.article.build import WITHHELD
from apwb_paper.summary.differences import (
    BOUNDED,
    TABLES,
    faults_against_bounds,
    faults_against_paper,
    faults_in_table,
)

ROOT = Path(__file__).parents[1]


def faults(fresh: Path) -> Iterator[str]:
    command = "git", "ls-files", "-z", "results", "paper_figures", "evidence", "article/article.*"
    committed = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")[:-1]
    if missing := [name for name in committed if not (fresh / name).is_file()]:
        yield from (f"the pipeline does not make {name}" for name in missing)
        return
    print(f"comparing {len(TABLES)} tables with the paper's")
    yield from faults_against_paper(fresh)
    for name in BOUNDED:
        yield from faults_against_bounds(pd.read_csv(fresh / f"evidence/{name}.csv"))
    if WITHHELD in (fresh / "article/article.md").read_text("utf-8"):
        yield "the fresh results do not bear out a passage of the article"
    tables = [name for name in committed if name.endswith(".csv")]
    print(f"comparing {len(tables)} CSV files with the committed ones")
    for name in tables:
        yield from faults_in_table(fresh / name, ROOT / name)


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
