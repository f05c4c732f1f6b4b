"""Run one point of a sweep, and write its row whether it works or not."""

import json
import sys
from pathlib import Path

from apwb.io.atomic import atomically
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.sweep import SweepRun, execute

row_file = Path(sys.argv[2])
row = execute(SweepRun(**read_order()["run"]), row_file.with_suffix(".nc"))
print(row)
with atomically(row_file) as scratch:
    scratch.write_text(json.dumps(row))
