"""Measure everything, then rewrite benchmarks/results and the tables of docs/performance.md."""

import re
from pathlib import Path

import pandas as pd

from apwb.io.atomic import atomically
from apwb_paper.style import save
from benchmarks import accuracy, cell_cost, overheads, report

RESULTS = Path(__file__).with_name("results")
PAGE = Path(__file__).parents[1] / "docs/performance.md"
COLUMNS = ["problem", "contender", "gamma", "epsilon", "cells", "error", "quantity", "value"]

rows = []
for part in (cell_cost, accuracy, overheads):
    print(part.__doc__, flush=True)
    rows += part.measure()
data = pd.DataFrame(rows, columns=COLUMNS)

RESULTS.mkdir(exist_ok=True)
with atomically(RESULTS / "benchmark.csv") as scratch:
    data.astype({"cells": "Int64"}).to_csv(scratch, index=False, float_format="%.4g")
save(report.figure, data, RESULTS / "benchmark")
tables = report.markdown(data)
generated = re.compile(r"(?<=<!-- make bench -->\n).*(?=<!-- end -->)", re.DOTALL)
with atomically(PAGE) as scratch:
    scratch.write_text(generated.sub(lambda _: tables + "\n", PAGE.read_text("utf-8")), "utf-8")
print(tables)
