"""Solve one batch of runs."""

from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.pipeline.batches import solve_batch
from apwb_paper.pipeline.job_log import logged
from apwb_paper.records import Records

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    records = Records(solve_batch(snakemake.params.runs))
    with atomically(snakemake.output[0]) as scratch:
        records.save(scratch)
