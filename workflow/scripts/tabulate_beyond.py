"""Write each output with the function of its name."""

from pathlib import Path
from typing import Any

from apwb.experiments import beyond_errors
from apwb.experiments.records import Records
from apwb.experiments.table_errors import write_csv
from apwb.io.atomic import atomically
from apwb.pipeline.job_log import logged

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    records = Records.load(snakemake.input.runs)
    for file in snakemake.output:
        with atomically(file) as scratch:
            write_csv(getattr(beyond_errors, Path(file).stem)(records), scratch)
        print(f"wrote {file}")
