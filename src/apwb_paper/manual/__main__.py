"""Refresh the numbers in the pages that are named, or in all of the manual."""

import sys
from pathlib import Path

from apwb.io.atomic import atomically
from apwb_paper.manual.markers import MarkerError, filled, pages

faults = []
for page in map(Path, sys.argv[1:] or pages()):
    try:
        before = page.read_text("utf-8")
        after = filled(before)
    except (MarkerError, OSError) as error:
        faults.append(f"{page.name}: {error}")
        continue
    if after != before:
        with atomically(page) as scratch:
            scratch.write_text(after, "utf-8", newline="\n")
        print(f"The numbers in {page.name} now follow the results.")
sys.exit("\n".join(faults) or 0)
