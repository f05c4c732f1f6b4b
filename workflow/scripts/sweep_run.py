"""Run one point of a sweep, and write its row whether it works or not."""

import json
from pathlib import Path
from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.pipeline.job_log import logged
from apwb_paper.pipeline.sweep import SweepRun, execute

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    row_file = Path(snakemake.output[0])
    row = execute(SweepRun(**snakemake.params.run), row_file.with_suffix(".nc"))
    print(row)
    with atomically(row_file) as scratch:
        scratch.write_text(json.dumps(row))
