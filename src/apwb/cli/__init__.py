"""The `apwb` command. Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted."""

import click

import apwb
from apwb.cli.run import run
from apwb.cli.shell import Commands
from apwb.cli.stability import stability
from apwb.cli.studies import compare, convergence


@click.group(
    cls=Commands,
    commands=[run, compare, convergence, stability],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(apwb.__version__, prog_name="apwb")
def main() -> None:
    """Solve the Euler equations with gravity and friction, as a YAML case file states them."""
