# Section 5.3: Figs. 11 and 12.


rule plot_mesh_sensitivity:
    input:
        runs=runs_of("mesh_sensitivity"),
        code=figure_code("mesh_sensitivity"),
    output:
        figure_files(
            "fig11_mesh_parabolic",
            "fig12_mesh_hyperbolic",
        ),
    log:
        f"{LOGS}/plot_mesh_sensitivity.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        module="mesh_sensitivity",
    script:
        "../scripts/plot.py"


rule mesh_sensitivity:
    input:
        runs_of("mesh_sensitivity"),
        rules.plot_mesh_sensitivity.output,
