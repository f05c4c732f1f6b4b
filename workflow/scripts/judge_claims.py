"""Write results/claims.csv."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.claims import claims_table
from apwb_paper.pipeline.job_log import logged
from apwb_paper.records import Records
from apwb_paper.tables.errors import write_csv

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    by_experiment: dict[str, Records] = defaultdict(Records)
    for file in snakemake.input.runs:
        by_experiment[Path(file).parent.name] += Records.load([file])
    table = claims_table(by_experiment, snakemake.params.thresholds)
    with atomically(snakemake.output[0]) as scratch:
        write_csv(table, scratch)
    print(table.verdict.value_counts().to_string())
