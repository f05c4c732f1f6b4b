# One job solves a batch: runs of one scheme in one experiment. The cases are its parameters,
# so a changed setting reruns exactly the batches whose cases it changes.


rule solve:
    input:
        code=solver_code,
    output:
        f"{RESULTS}/raw/{{batch}}.npz",
    log:
        f"{LOGS}/solve/{{batch}}.log",
    conda:
        ENVIRONMENT
    priority: lambda wildcards: cost(BATCHES[wildcards.batch])
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: 15 + cost(BATCHES[wildcards.batch]) // 10,
    params:
        runs=lambda wildcards: BATCHES[wildcards.batch],
    script:
        "../scripts/solve.py"
