"""Write each output with the function of its name."""

from pathlib import Path
from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.beyond import errors as beyond_errors
from apwb_paper.pipeline.job_log import logged
from apwb_paper.records import Records
from apwb_paper.tables.errors import write_csv

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    records = Records.load(snakemake.input.runs)
    for file in snakemake.output:
        with atomically(file) as scratch:
            write_csv(getattr(beyond_errors, Path(file).stem)(records), scratch)
        print(f"wrote {file}")
