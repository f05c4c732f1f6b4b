"""Solve one batch of runs."""

import sys

from apwb.io.atomic import atomically
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.orders import read_order
from apwb_paper.records import Records
from apwb_paper.runs import Run

order = read_order()
runs = [Run(**run) for run in order["runs"]]
if order["completed_by"]:
    from apwb_paper.experiments import EXPERIMENTS  # slow to import, and few jobs need it

    (complete,) = (each.complete for each in EXPERIMENTS if each.name == order["completed_by"])
    assert complete
    runs = [complete(run) for run in runs]
records = Records(solve_batch(runs, Solver(**order["solver"])))
with atomically(sys.argv[2]) as scratch:
    records.save(scratch)
