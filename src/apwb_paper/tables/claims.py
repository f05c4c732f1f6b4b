from collections.abc import Iterator

from apwb_paper import witness
from apwb_paper.claims import Check, Claim
from apwb_paper.records import Records
from apwb_paper.settings import Thresholds
from apwb_paper.tables.errors import drift


def _largest_error(runs: Records) -> float:
    return max(max(drift(run)) for run in runs.where(topic="tables"))


def claims(runs: Records, limits: Thresholds) -> Iterator[Claim]:
    for table in (1, 2):
        yield Claim(
            f"table{table}-precision",
            f"Table {table}",
            "The equilibrium is kept with good precision, stiff or not",
            Records(runs.where(table=table) + runs.where(topic=witness.TOPIC)),
            Check("largest error in rho or q", _largest_error, "<=", limits.precision),
            [witness.moves(limits)],
            place=f"Section 5.2.{table}",
        )
