"""What the floods are measured against: the mean of two solvers' runs on a far finer mesh.

They take minutes, so they are stored. To compute them again:

    python -m benchmarks.races.references staggered ANUGA
"""

from functools import partial
from pathlib import Path

import click
import pandas as pd

from apwb.io.atomic import atomically
from apwb.physics.grid import Array
from benchmarks.peers import anuga_floods
from benchmarks.races.floods import Island, Storm
from benchmarks.races.race import Contender

FOLDER = Path(__file__).parents[1] / "references"
CASES = {"island": partial(Island.case, 576), "storm": partial(Storm.case, 320)}
SOLVERS: dict[str, dict[str, Contender]] = {
    "staggered": {"island": Island.staggered, "storm": Storm.staggered},
    # DE1 is of second order in time. On the storm's thin films it makes water, so DE0 runs that.
    "ANUGA": {"island": partial(anuga_floods.island, algorithm="DE1"), "storm": anuga_floods.storm},
}


def _file(flood: str, solver: str) -> Path:
    return FOLDER / f"{flood}-{solver}.csv"


def both(flood: str) -> list[Array]:
    return [pd.read_csv(_file(flood, solver)).signal.to_numpy() for solver in SOLVERS]


@click.command()
@click.argument("solvers", nargs=-1, required=True, type=click.Choice(list(SOLVERS)))
def main(solvers: tuple[str, ...]) -> None:
    """Compute and store these solvers' halves of the references."""
    FOLDER.mkdir(exist_ok=True)
    for solver in solvers:
        for flood, prepare in SOLVERS[solver].items():
            signal = pd.DataFrame({"signal": prepare(CASES[flood]())()})
            with atomically(_file(flood, solver)) as scratch:
                signal.to_csv(scratch, index=False, float_format="%.6g")


if __name__ == "__main__":
    main()
