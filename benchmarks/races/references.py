"""What the floods are measured against: ANUGA's run on a far finer mesh. Ours only checks it.

They take a quarter of an hour, so they are stored. To compute them again:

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
    # Both are of second order. On the storm's thin films DE1 makes water, and the default, DE0,
    # converges to a flow that is too quick.
    "ANUGA": {
        "island": partial(anuga_floods.island, algorithm="DE1"),
        "storm": partial(anuga_floods.storm, algorithm="DE_ader2"),
    },
}


def _file(flood: str, solver: str) -> Path:
    return FOLDER / f"{flood}-{solver}.csv"


def stored(flood: str, solver: str = "ANUGA") -> Array:
    return pd.read_csv(_file(flood, solver)).signal.to_numpy()


@click.command()
@click.argument("solvers", nargs=-1, required=True, type=click.Choice(list(SOLVERS)))
def main(solvers: tuple[str, ...]) -> None:
    """Compute and store these solvers' fine runs."""
    FOLDER.mkdir(exist_ok=True)
    for solver in solvers:
        for flood, prepare in SOLVERS[solver].items():
            signal = pd.DataFrame({"signal": prepare(CASES[flood]())()})
            with atomically(_file(flood, solver)) as scratch:
                signal.to_csv(scratch, index=False, float_format="%.6g")


if __name__ == "__main__":
    main()
