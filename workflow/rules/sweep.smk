# A user's own cases and parameter grids; see config/sweep.yaml.


rule sweep_run:
    input:
        files=lambda wildcards: existing_inputs(sweep_runs()[wildcards.run]),
        code=code("apwb_paper.pipeline.sweep", "apwb.solver", *map(scheme_module, BUILT_IN)),
    output:
        f"{SWEEP}/runs/{{run}}.json",
    log:
        f"{SWEEP}/logs/{{run}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: 5 + round(sweep_runs()[wildcards.run].timeout_minutes or 240),
    params:
        run=lambda wildcards: sweep_runs()[wildcards.run]._asdict(),
    script:
        "../scripts/sweep_run.py"


rule sweep:
    input:
        sweep_rows,
    output:
        f"{SWEEP}/summary.csv",
    log:
        f"{SWEEP}/logs/summary.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/sweep_summary.py"
