"""Draw each output with the function of its name, in the experiment's figure module."""

from importlib import import_module
from pathlib import Path
from typing import Any

from apwb_paper.pipeline.job_log import logged
from apwb_paper.records import Records
from apwb_paper.style import save

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    module = import_module(f"apwb_paper.{snakemake.params.module}.figures")
    records = Records.load(snakemake.input.runs)
    for stem in sorted({Path(file).with_suffix("") for file in snakemake.output}):
        save(getattr(module, stem.name), records, stem)
        print(f"drew {stem}")
