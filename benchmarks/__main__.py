"""The benchmark's command line."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click
import pandas as pd

from apwb.io.atomic import atomically
from apwb_paper.style import save
from benchmarks import report
from benchmarks.figure import figure
from benchmarks.measures import cell_cost, overheads
from benchmarks.races import line as races
from benchmarks.timing import Row

RESULTS = Path(__file__).with_name("results")
PAGE = Path(__file__).parents[1] / "docs/performance.md"
COLUMNS = ["problem", "contender", "gamma", "cells", "error", "quantity", "value"]
PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    "make": overheads.whole_paper,
    **{name: partial(races.run_race, name) for name in races.RACES},
    "set-up": races.small_run,
    "stiff-sod": races.stiff_sod,
    "cell-cost": cell_cost.measure,
    "interaction": cell_cost.interaction,
    "start-up": overheads.start_up,
}


def measure(parts: tuple[str, ...]) -> pd.DataFrame:
    rows: list[Row] = []
    for name in parts:
        click.echo(f"measuring {name}", err=True)
        rows += PARTS[name]()
    return pd.DataFrame(rows, columns=COLUMNS).astype({"cells": "Int64"})


def publish(data: pd.DataFrame) -> None:
    """Redraw the figure, and rewrite the blocks of the page that are marked as generated."""
    save(figure, data, RESULTS / "benchmark")
    blocks = report.blocks(data) | {"machine": (RESULTS / "machine.txt").read_text("utf-8").strip()}
    marked = re.compile(r"(<!-- make bench: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    page = marked.sub(lambda old: f"{old[1]}{blocks[old[2]]}\n{old[3]}", PAGE.read_text("utf-8"))
    with atomically(PAGE) as scratch:
        scratch.write_text(page, "utf-8")
    click.echo("\n\n".join(blocks.values()))


@click.command(epilog=f"The parts are: {', '.join(PARTS)}.")
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)), metavar="[PARTS]...")
@click.option("--redraw", is_flag=True, help="Publish the stored measurements again.")
def main(parts: tuple[str, ...], redraw: bool) -> None:
    """Measure everything, and rewrite benchmarks/results and docs/performance.md.

    Given PARTS, measure those alone, print them, and change no file.
    """
    if parts and redraw:
        raise click.UsageError("--redraw takes no parts")
    if parts:
        data = measure(parts)
        click.echo(data.dropna(axis=1, how="all").to_string(index=False))
        if data.error.notna().any():
            click.echo(f"\n{report.leads(data)}")
        return
    if not redraw:
        data = measure(tuple(PARTS))
        with atomically(RESULTS / "benchmark.csv") as scratch:
            data.to_csv(scratch, index=False, float_format="%.4g")
        (RESULTS / "machine.txt").write_text(report.machine() + "\n", "utf-8")
    publish(pd.read_csv(RESULTS / "benchmark.csv"))


if __name__ == "__main__":
    main()
