# The article is about ap-wb, so there is none with another scheme in its place.

if ARTICLE:

    rule article:
        input:
            ARTICLE.inputs,
            script=script("write_article.py"),
        output:
            outputs(ARTICLE, "The paper"),
        log:
            f"{LOGS}/article.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            order=ARTICLE.order,
        shell:
            'NUMBA_NUM_THREADS={threads} "$APWB_PYTHON" {input.script:q} {params.order} 2>&1 | tee {log:q}'
