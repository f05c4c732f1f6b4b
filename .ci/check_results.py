"""Hold fresh results to the paper's tables, to their bounds, and to the results that are committed.

python .ci/check_results.py FRESH_FOLDER
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from apwb_paper.article.build import WITHHELD

ROOT = Path(__file__).parents[1]
TABLES = {1: "table1_isothermal", 2: "table2_isentropic"}
ERRORS = ["error_rho", "error_q"]
KEYS = ["table", "epsilon", "potential", "cells"]
#: Our values may be this far from the paper's, and on its fine mesh ROUND_OFF further.
AGREEMENT, FINE_CELLS = 2e-4, 1000
#: What millions of steps leave, which differs from one processor to another.
ROUND_OFF = 1.5e-11
#: How far a number may be from the committed one, besides its noise. `staggered` adapts its steps,
#: so round-off changes their number and its errors: by up to 0.8 % between AVX-512 and AVX2.
RELATIVE = 0.02
#: A claim may measure a blow-up, or the order of errors near round-off. Its verdict must not move.
CLAIM_MEASURES, RELATIVE_IN_CLAIMS = ("value", "low", "high"), 0.15
#: Tables with a `bound` for each `error`. A steady flow may still move by UNSETTLED of its bound,
#: and where in that motion a run ends differs from one processor to another.
BOUNDED, UNSETTLED = ("physical_swashes", "physical_closed_forms"), 0.25
NUMBER = re.compile(r"(-?\d+\.?\d*(?:[eE][-+]?\d+)?)")


def faults_against_paper(fresh: Path) -> Iterator[str]:
    paper = pd.read_csv(ROOT / "config/paper_tables.csv").set_index(KEYS)[ERRORS].stack()
    tables = (pd.read_csv(fresh / f"results/{n}.csv").assign(table=t) for t, n in TABLES.items())
    ours = pd.concat(tables).set_index(KEYS)[ERRORS].stack().reindex(paper.index)
    allowed = AGREEMENT * paper + ROUND_OFF * (paper.index.get_level_values("cells") == FINE_CELLS)
    agrees = (ours - paper).abs() <= allowed
    print(f"{agrees.sum()} of {paper.size} values agree with the paper's")
    for key in paper.index[~agrees]:
        yield f"{key} is {ours[key]:.4E}, where the paper has {paper[key]:.4E}"


def faults_against_bounds(table: pd.DataFrame) -> Iterator[str]:
    for row in table.to_dict("records"):
        name = row.get("choice") or row["problem"]
        if not row["error"] <= row["bound"]:
            yield f"{name} has the error {row['error']:.2e}, over its bound of {row['bound']:g}"
        if row.get("late_change", 0) > UNSETTLED * row["bound"]:
            yield f"{name} is not steady: it still changes by {row['late_change']:.2e}"


def _noise(column: str, row: dict[str, str]) -> float:
    """What round-off may add to a value. A ratio or an order magnifies that of its error."""
    kind, _, field = column.partition("_")
    if kind in ("ratio", "order") and (error := float(row.get(f"error_{field}") or 0)):
        return 2 * ROUND_OFF / error
    if column == "late_change":
        return UNSETTLED * float(row["bound"])
    if column == "error":
        return 2 * float(row.get("late_change") or 0) + ROUND_OFF
    if kind == "steps":
        return 1.0 if column == "steps" else 0.01
    return 1e-4 if column.endswith("_percent") else ROUND_OFF


def _matches(fresh: str, committed: str, relative: float, noise: float) -> bool:
    """Whether two cells have the same words, and nearly the same numbers between them."""
    new, old = NUMBER.split(fresh), NUMBER.split(committed)
    return new[::2] == old[::2] and all(
        abs(a - b) <= relative * abs(b) + noise
        for a, b in zip(map(float, new[1::2]), map(float, old[1::2]), strict=True)
    )


def faults_in_table(fresh: Path, committed: Path) -> Iterator[str]:
    new, old = (pd.read_csv(path, dtype=str, na_filter=False) for path in (fresh, committed))
    if list(new) != list(old) or len(new) != len(old):
        yield f"{fresh.name} has other columns or rows than the committed file"
        return
    rows = zip(new.to_dict("records"), old.to_dict("records"), strict=True)
    for line, (now, before) in enumerate(rows, start=2):
        for column, value in before.items():
            is_claim = "verdict" in before and column in CLAIM_MEASURES
            relative = RELATIVE_IN_CLAIMS if is_claim else RELATIVE
            if not _matches(now[column], value, relative, _noise(column, before)):
                yield f"{fresh.name}, line {line}: {column} is {now[column]!r}, not {value!r}"


def faults(fresh: Path) -> Iterator[str]:
    command = "git", "ls-files", "-z", "results", "paper_figures", "article/article.*"
    committed = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")[:-1]
    if missing := [name for name in committed if not (fresh / name).is_file()]:
        yield from (f"the pipeline does not make {name}" for name in missing)
        return
    yield from faults_against_paper(fresh)
    for name in BOUNDED:
        yield from faults_against_bounds(pd.read_csv(fresh / f"results/{name}.csv"))
    if WITHHELD in (fresh / "article/article.md").read_text("utf-8"):
        yield "the fresh results do not bear out a passage of the article"
    tables = [name for name in committed if name.endswith(".csv")]
    print(f"comparing {len(tables)} CSV files with the committed ones")
    for name in tables:
        yield from faults_in_table(fresh / name, ROOT / name)


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
