# One job solves a batch: runs of one scheme in one experiment. The cases are its order,
# so a changed setting reruns exactly the batches whose cases it changes.


rule solve:
    input:
        script=script("solve.py"),
        code=lambda wildcards: JOBS.batches[wildcards.batch].inputs,
    output:
        f"{JOBS.folder}results/raw/{{batch}}.npz",
    log:
        f"{LOGS}/solve/{{batch}}.log",
    conda:
        ENVIRONMENT
    priority: lambda wildcards: JOBS.batches[wildcards.batch].seconds
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: 15 + JOBS.batches[wildcards.batch].seconds // 10,
    params:
        order=lambda wildcards: JOBS.batches[wildcards.batch].order,
    shell:
        'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} {output:q} > {log:q} 2>&1'
