# Section 5.2: Figs. 3, 4, 9 and 10.


rule plot_perturbations:
    input:
        runs=runs_of("perturbations"),
        code=figure_code("perturbations"),
    output:
        figure_files(
            "fig03_isothermal_bump",
            "fig04_isothermal_bump_stiff",
            "fig09_isentropic_bump",
            "fig10_isentropic_bump_stiff",
        ),
    log:
        f"{LOGS}/plot_perturbations.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        module="perturbations",
    script:
        "../scripts/plot.py"


rule perturbations:
    input:
        runs_of("perturbations"),
        rules.plot_perturbations.output,
