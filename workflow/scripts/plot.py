"""Draw each output with the function of its name, in the experiment's figure module."""

from importlib import import_module
from pathlib import Path
from typing import Any

from apwb.experiments.records import Records
from apwb.figures.style import save
from apwb.pipeline.job_log import logged

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    module = import_module(f"apwb.figures.{snakemake.params.module}")
    records = Records.load(snakemake.input.runs)
    for stem in sorted({Path(file).with_suffix("") for file in snakemake.output}):
        save(getattr(module, stem.name), records, stem)
        print(f"drew {stem}")
