from collections.abc import Iterator
from itertools import product

from apwb_paper.claims import Check, Claim
from apwb_paper.records import Records
from apwb_paper.settings import Thresholds
from apwb_paper.tables.errors import drift


def _largest_error(runs: Records) -> float:
    return max(max(drift(run)) for run in runs)


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    for table, cells in product(runs.values("table"), runs.values("cells")):
        yield Claim(
            f"Table {table}",
            f"The equilibrium is kept with good precision on {cells} cells, stiff or not",
            runs.where(table=table, cells=cells),
            Check("largest error in rho or q", _largest_error, "<=", limits.precision),
        )
