# The paper's theorems and the claims of its Section 5, each with a verdict.

CLAIMED = ["theorems", "ap_limits", "tables", "perturbations", "long_time", "mesh_sensitivity"]


rule judge_claims:
    input:
        runs=runs_of(*CLAIMED),
        code=code("apwb_paper.claims"),
    output:
        shown(f"{RESULTS}/claims.csv", "Tables of the paper"),
    log:
        f"{LOGS}/judge_claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        thresholds=SETTINGS["thresholds"],
    script:
        "../scripts/judge_claims.py"


rule claims:
    input:
        runs_of(*CLAIMED),
        rules.judge_claims.output,
