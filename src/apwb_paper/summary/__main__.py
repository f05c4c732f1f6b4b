"""Summarise the results in the present folder."""

import sys
from pathlib import Path

from apwb_paper.summary.lines import summarise

try:
    print("", *summarise(Path()), sep="\n")
except FileNotFoundError as error:
    sys.exit(f"{error.filename} is missing; `make` writes it")
