"""Write Tables 1 and 2 as CSV, LaTeX and Markdown."""

from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.pipeline.job_log import logged
from apwb_paper.records import Records
from apwb_paper.tables.errors import beside_paper, write_csv
from apwb_paper.tables.typeset import to_latex, to_markdown

snakemake: Any  # set by Snakemake

with logged(snakemake.log[0]):
    both = beside_paper(Records.load(snakemake.input.runs), snakemake.input.paper)
    for index, (_, table) in enumerate(both.groupby("table")):
        gamma = table.gamma.iloc[0]
        caption = rf"$L^1$ drift from the sampled equilibrium with $\gamma = {gamma:g}$, by ap-wb."
        with atomically(snakemake.output.csv[index]) as scratch:
            write_csv(table.drop(columns=["table", "gamma"]), scratch)
        for kind, typeset in (("latex", to_latex), ("markdown", to_markdown)):
            with atomically(snakemake.output[kind][index]) as scratch:
                scratch.write_text(typeset(table, caption), encoding="utf-8", newline="\n")
    deviation = (both[["ratio_rho", "ratio_q"]] - 1).abs()
    for percent in (1, 3, 10):
        print(f"within {percent} % of the paper: {(deviation <= percent / 100).sum().sum()}")
