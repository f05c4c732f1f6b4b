# Section 5.2: Tables 1 and 2.

TABLES = [f"{RESULTS}/table1_isothermal", f"{RESULTS}/table2_isentropic"]


rule write_tables:
    input:
        runs=runs_of("tables"),
        paper=PAPER_VALUES,
        code=code("apwb_paper.tables.errors", "apwb_paper.tables.typeset"),
    output:
        csv=[shown(f"{table}.csv", "Tables of the paper") for table in TABLES],
        latex=[f"{table}.tex" for table in TABLES],
        markdown=[f"{table}.md" for table in TABLES],
    log:
        f"{LOGS}/write_tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/write_tables.py"


rule tables:
    input:
        runs_of("tables"),
        rules.write_tables.output,
