"""Run the commands of docs/measurements.md, and store the misfits and run-ups that it quotes.

python docs/measured/refresh.py FOLDER_WITH_THE_DATA
"""

import contextlib
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import apwb
from apwb.cases.case_file import parse_settings
from apwb.cli.run import run
from apwb.io.yaml_text import parse_yaml

HERE = Path(__file__).resolve().parent
CASES = HERE.parents[1] / "examples/measured"
ISLAND_CENTRE = 12.96, 13.8
#: The angles of the island's run-up table, and the direction of each from its centre.
ISLAND_SIDES = {270: (-1, 0), 0: (0, -1), 90: (1, 0), 180: (0, 1)}


class Command(NamedTuple):
    name: str  # that of its picture
    case_file: Path
    changes: dict[str, Any]
    measured: list[dict[str, Any]]


def commands() -> Iterator[Command]:
    page = (HERE.parent / "measurements.md").read_text("utf-8").replace("\\\n", "")
    for words in re.findall(r"^apwb run (.*)", page, re.M):
        asked = run.make_context("run", shlex.split(words)).params
        changes, measured = parse_settings(asked["settings"]), map(parse_yaml, asked["measured"])
        yield Command(asked["plot"].stem, asked["case_file"], changes, list(measured))


def solved(command: Command) -> tuple[apwb.Solution, list[apwb.Measurement]]:
    case = apwb.load_case(command.case_file, **command.changes)
    measured = apwb.load_measurements(case, command.measured)
    times = [each.time for each in measured if each.time is not None]
    return apwb.solve(case.replace(times=times), peaks=True, progress=True), measured


def run_ups(name: str, solution: apwb.Solution) -> Iterator[tuple[str, float]]:
    """Wherever the laboratory measured one: the place, and the level."""
    level = solution.z + solution.peaks.max_rho
    if name.startswith("composite"):
        yield "wall", level[-1]
    elif name == "conical_island":
        x, y = np.meshgrid(solution.x - ISLAND_CENTRE[0], solution.y - ISLAND_CENTRE[1])
        wetted = solution.peaks.max_rho > solution.peaks.wet
        for angle, (east, north) in ISLAND_SIDES.items():
            along, across = x * east + y * north, np.abs(x * north - y * east)
            ray = wetted & (along > 0) & (across < solution.case.grid.dx)
            yield f"{angle}°", level[ray][np.argmin(along[ray])]
    elif name != "sill" and solution.run_up:
        yield "highest", solution.run_up.level


def main(data: Path) -> None:
    misfits, levels = [], []
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for case_file in CASES.glob("*.yaml"):
            shutil.copy(case_file, scratch)
        Path("data").symlink_to(data)
        for command in commands():
            solution, measured = solved(command)
            misfits.append(solution.misfit(measured).assign(run=command.name))
            levels += [(command.name, *each) for each in run_ups(command.name, solution)]
            print(command.name, flush=True)
    tables = {
        "misfits": pd.concat(misfits).set_index("run"),
        "run_ups": pd.DataFrame(levels, columns=["run", "place", "level"]).set_index("run"),
    }
    for name, table in tables.items():
        table.to_csv(HERE / f"{name}.csv", float_format="%.4g")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]).resolve())
    except apwb.CaseError as error:
        sys.exit(str(error))
