"""Gather a sweep's rows in one table."""

import json
import sys
from pathlib import Path

from apwb.io.atomic import atomically
from apwb_paper.pipeline.orders import read_order
from apwb_paper.pipeline.sweep import write_summary

rows = [json.loads(Path(file).read_text()) for file in read_order()["rows"]]
with atomically(sys.argv[2]) as scratch:
    write_summary(rows, scratch)

failed = sum(row["status"] != "ok" for row in rows)
print(f"{len(rows)} runs, of which {failed} failed: see {sys.argv[2]}")
