# `snakemake --cores 4` regenerates every table and figure, and the article.
# `snakemake --cores 4 paper` leaves out the evidence for our own scheme.
# docs/pipeline.md lists the other targets.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/article.smk"
include: "workflow/rules/sweep.smk"


rule claims:
    input:
        made_by(JUDGE),


rule figures:
    input:
        [
            made_by(MAKERS[experiment.name][f"plot_{experiment.name}"])
            for experiment in JOBS.experiments
            if any(plot.number for plot in experiment.plots)
        ],


rule paper:
    input:
        made_by(*PAPER),


rule evidence:
    input:
        made_by(*EVIDENCE),


rule all:
    default_target: True
    input:
        made_by(*PAPER, *EVIDENCE),
