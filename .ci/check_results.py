"""Hold freshly computed results, under the folder given, to the paper and to the committed ones."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
ERRORS = ["error_rho", "error_q"]
KEYS = ["table", "epsilon", "potential", "cells"]
#: How many of the 96 values must be within each percentage of the paper's.
AGREEMENT = {1: 78, 3: 91, 10: 96}
#: Millions of steps leave round-off near 1e-11, which differs from one processor to another.
RELATIVE, ROUND_OFF = 1e-3, 1e-11


def table_values(root: Path) -> pd.DataFrame:
    names = {1: "table1_isothermal", 2: "table2_isentropic"}
    tables = [
        pd.read_csv(root / f"results/{name}.csv").assign(table=n) for n, name in names.items()
    ]
    return pd.concat(tables).set_index(KEYS)[ERRORS]


def faults(fresh: Path) -> Iterator[str]:
    paper = pd.read_csv(ROOT / "config/paper_tables.csv").set_index(KEYS)[ERRORS]
    ours, committed = (table_values(root).reindex(paper.index) for root in (fresh, ROOT))
    for percent, needed in AGREEMENT.items():
        count = ((ours / paper - 1).abs() <= percent / 100).sum().sum()
        print(f"{count} of {paper.size} values are within {percent} % of the paper's")
        if count < needed:
            yield f"fewer than {needed} values are within {percent} %"
    for key in paper.index[~np.isclose(ours, committed, RELATIVE, ROUND_OFF).all(axis=1)]:
        yield f"row {key} differs from the committed table"

    columns = ["source", "claim", "threshold", "verdict"]
    now, before = (
        set(pd.read_csv(root / "results/claims.csv")[columns].itertuples(index=False, name=None))
        for root in (fresh, ROOT)
    )
    for claim in sorted(now ^ before):
        yield f"only {'computed' if claim in now else 'committed'}: {claim}"

    for pattern in ("results/*.*", "paper_figures/**/*.*"):
        for file in ROOT.glob(pattern):
            if not (fresh / file.relative_to(ROOT)).is_file():
                yield f"the pipeline does not make {file.relative_to(ROOT)}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
