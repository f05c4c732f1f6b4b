"""Solve one batch of runs."""

from typing import Any

from apwb.experiments.records import Records
from apwb.io.atomic import atomically
from apwb.pipeline.batches import solve_batch
from apwb.pipeline.job_log import logged

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    records = Records(solve_batch(snakemake.params.runs))
    with atomically(snakemake.output[0]) as scratch:
        records.save(scratch)
