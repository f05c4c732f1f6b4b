# `snakemake --cores 4` regenerates every table and figure. docs/pipeline.md lists the other targets.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/ap_limits.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/perturbations.smk"
include: "workflow/rules/long_time.smk"
include: "workflow/rules/mesh_sensitivity.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/sweep.smk"


rule figures:
    input:
        rules.ap_limits.input,
        rules.perturbations.input,
        rules.long_time.input,
        rules.mesh_sensitivity.input,


rule all:
    default_target: True
    input:
        rules.tables.input,
        rules.figures.input,
        rules.claims.input,
        rules.beyond.input,
