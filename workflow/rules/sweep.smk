# A user's own cases and parameter grids; see config/sweep.yaml.


rule sweep_run:
    input:
        script=script("sweep_run.py"),
        code=lambda wildcards: code(sweep_code()),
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
        order=sweep_order,
    shell:
        'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} {output:q} > {log:q} 2>&1'


rule sweep_summary:
    input:
        rows=sweep_rows,
        script=script("sweep_summary.py"),
    output:
        f"{SWEEP}/summary.csv",
    log:
        f"{SWEEP}/logs/summary.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=lambda wildcards: write_order(rows=sweep_rows(wildcards)),
    shell:
        'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} {output:q} 2>&1 | tee {log:q}'


rule sweep:
    input:
        sweep_rows,
        rules.sweep_summary.output,
