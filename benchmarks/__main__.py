"""The benchmark's command line."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click
import pandas as pd

from apwb.io.atomic import atomically
from apwb_paper.style import save
from benchmarks import figure, report
from benchmarks.measures import cell_cost, large_meshes, linear_solvers, overheads
from benchmarks.processes import python
from benchmarks.races import line, plane
from benchmarks.races.race import run_race
from benchmarks.timing import Row

RESULTS = Path(__file__).with_name("results")
STORED = RESULTS / "benchmark.csv"
COLUMNS = ["part", "problem", "contender", "gamma", "cells", "error", "quantity", "value"]
PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    **{name: partial(run_race, name, race) for name, race in report.RACES.items()},
    "references": plane.reference_gaps,
    "scaling": large_meshes.scaling,
    "bandwidth": large_meshes.bandwidth,
    "pyamg": linear_solvers.measure,
    "threads": large_meshes.threads,
    "dry-land": large_meshes.dry_land,
    "memory": large_meshes.memory,
    "set-up": line.small_run,
    "stiff-sod": line.stiff_sod,
    "cell-cost": cell_cost.measure,
    "repair": cell_cost.repair,
    "interaction": cell_cost.interaction,
    "observers": overheads.observers,
    "start-up": overheads.start_up,
    "compiling": overheads.compiling,
}


def measure(part: str) -> pd.DataFrame:
    """One part's rows, which are printed at once so that a later failure loses none."""
    click.echo(f"Measuring {part}", err=True)
    started = time.perf_counter()
    data = pd.DataFrame(PARTS[part](), columns=COLUMNS).assign(part=part).astype({"cells": "Int64"})
    click.echo(data.drop(columns="part").dropna(axis=1, how="all").to_string(index=False))
    click.echo(f"That took {time.perf_counter() - started:.0f} s.\n", err=True)
    return data


def _write(table: pd.DataFrame, path: Path) -> None:
    with atomically(path) as scratch:
        table.to_csv(scratch, index=False, float_format="%.4g")


def store(new: pd.DataFrame) -> None:
    """Replace the stored rows of the parts that were measured."""
    old = pd.read_csv(STORED) if STORED.exists() else new
    data = pd.concat([old[old.part.isin(set(PARTS) - set(new.part))], new])
    data = data.sort_values("part", key=lambda parts: parts.map(list(PARTS).index), kind="stable")
    _write(data.astype({"cells": "Int64"}), STORED)
    (RESULTS / "machine.txt").write_text(report.machine() + "\n", "utf-8")


def publish() -> None:
    """From the stored rows, make the table of leads and the figures, and fill in the manual."""
    data = pd.read_csv(STORED).astype({"cells": "Int64"})
    _write(report.leads(data), RESULTS / "leads.csv")
    save(figure.one_dimension, data, RESULTS / "one_dimension")
    save(figure.two_dimensions, data, RESULTS / "two_dimensions")
    click.echo(python("-m", "apwb_paper.manual"), nl=False)


@click.command(epilog=f"The parts are: {', '.join(PARTS)}.")
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)), metavar="[PARTS]...")
@click.option("--store", "keep", is_flag=True, help="Store and publish these parts too.")
@click.option("--redraw", is_flag=True, help="Publish the stored measurements again.")
def main(parts: tuple[str, ...], keep: bool, redraw: bool) -> None:
    """Measure everything, and rewrite benchmarks/results and the manual's figures of speed.

    Given PARTS, measure those alone, print them, and change no file.
    """
    if redraw and (parts or keep):
        raise click.UsageError("--redraw measures nothing, so it takes no parts and no --store")
    if not redraw:
        data = pd.concat(map(measure, dict.fromkeys(parts or PARTS)), ignore_index=True)
        if data.part.isin(report.RACES).any():
            leads = report.leads(data).drop(columns=["title", "wins"]).dropna(axis=1, how="all")
            click.echo(leads.to_string(index=False, float_format="{:.3g}".format, na_rep=""))
        if parts and not keep:
            return
        store(data)
    publish()


if __name__ == "__main__":
    main()
