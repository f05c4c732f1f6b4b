# Section 5.1: Figs. 1 and 2.


rule plot_ap_limits:
    input:
        runs=runs_of("ap_limits"),
        code=figure_code("ap_limits"),
    output:
        figure_files(
            "fig01_sod",
            "fig02_limits",
        ),
    log:
        f"{LOGS}/plot_ap_limits.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        module="ap_limits",
    script:
        "../scripts/plot.py"


rule ap_limits:
    input:
        runs_of("ap_limits"),
        rules.plot_ap_limits.output,
