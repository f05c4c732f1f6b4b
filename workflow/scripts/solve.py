"""Solve one batch of runs."""

import sys

from apwb.io.atomic import atomically
from apwb_paper.pipeline.batches import Solver, solve_batch
from apwb_paper.pipeline.orders import read_order
from apwb_paper.records import Records
from apwb_paper.runs import Run

order = read_order()
records = Records(solve_batch((Run(**run) for run in order["runs"]), Solver(**order["solver"])))
with atomically(sys.argv[2]) as scratch:
    records.save(scratch)
