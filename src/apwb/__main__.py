"""`python -m apwb` is the `apwb` command."""

from apwb.cli import main

main(prog_name="apwb")
