# For each experiment: a rule for its tables, one for its figures, and a target of its name.

for experiment in JOBS.experiments:
    for rule_name, job in MAKERS[experiment.name].items():

        rule:
            name:
                rule_name
            input:
                job.inputs,
                script=script("make.py"),
            output:
                outputs(job, "Beyond the paper" if experiment.is_evidence else "The paper"),
            log:
                f"{LOGS}/{rule_name}.log",
            conda:
                ENVIRONMENT
            resources:
                mem_mb=1000,
                runtime=10,
            params:
                order=job.order,
            shell:
                'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} > {log:q} 2>&1'

    rule:
        name:
            experiment.name
        input:
            JOBS.raw(experiment),
            made_by(*MAKERS[experiment.name].values()),


rule judge_claims:
    input:
        JUDGE.inputs,
        script=script("judge_claims.py"),
    output:
        outputs(JUDGE, "The paper"),
    log:
        f"{LOGS}/judge_claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=JUDGE.order,
    shell:
        'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} > {log:q} 2>&1'


for rule_name, job in NOTES.items():

    rule:
        name:
            rule_name
        input:
            script=script("write_json.py"),
        output:
            outputs(job, "The paper"),
        log:
            f"{LOGS}/{rule_name}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            order=job.order,
        shell:
            'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} > {log:q} 2>&1'
