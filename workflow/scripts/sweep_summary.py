"""Gather a sweep's rows in one table."""

import json
from pathlib import Path
from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.pipeline.job_log import logged
from apwb_paper.pipeline.sweep import write_summary

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    rows = [json.loads(Path(file).read_text()) for file in snakemake.input]
    with atomically(snakemake.output[0]) as scratch:
        write_summary(rows, scratch)

failed = sum(row["status"] != "ok" for row in rows)
print(f"{len(rows)} runs, of which {failed} failed: see {snakemake.output[0]}")
