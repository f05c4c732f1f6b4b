# Beyond the paper: the staggered scheme.


rule tabulate_beyond:
    input:
        runs=runs_of("beyond", "tables"),
        code=code("apwb_paper.beyond.errors"),
    output:
        [
            shown(f"{RESULTS}/beyond_{name}.csv", "Beyond the paper")
            for name in ("tables", "orders", "steps", "transport", "exact", "run_time")
        ],
    log:
        f"{LOGS}/tabulate_beyond.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/tabulate_beyond.py"


rule plot_beyond:
    input:
        runs=runs_of("beyond", "tables"),
        code=figure_code("beyond"),
    output:
        figure_files(
            "balance",
            "order_map",
            "transport_limit",
            "shocks",
            "vacuum",
            "work",
            "run_time",
            folder=f"{FIGURES}/extra",
            category="Beyond the paper",
        ),
    log:
        f"{LOGS}/plot_beyond.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        module="beyond",
    script:
        "../scripts/plot.py"


rule beyond:
    input:
        runs_of("beyond", "tables"),
        rules.tabulate_beyond.output,
        rules.plot_beyond.output,
