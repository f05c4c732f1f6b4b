# Section 5.2.1: Figs. 5 to 8.


rule plot_long_time:
    input:
        runs=runs_of("long_time"),
        code=figure_code("long_time"),
    output:
        figure_files(
            "fig05_long_time_eps1",
            "fig06_long_time_eps01",
            "fig07_long_time_eps001",
            "fig08_long_time_eps0001",
        ),
    log:
        f"{LOGS}/plot_long_time.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        module="long_time",
    script:
        "../scripts/plot.py"


rule long_time:
    input:
        runs_of("long_time"),
        rules.plot_long_time.output,
