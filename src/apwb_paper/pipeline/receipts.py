"""Notice outputs that were changed behind Snakemake's back, as by `git checkout`.

Snakemake takes any newer file for up to date. So a job also leaves a receipt, with a digest of
each file that it made. A receipt that no longer matches is removed, and the job then runs again.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from apwb.io.atomic import atomically


def digest(path: str | Path) -> str:
    """Of a file's content; empty if it cannot be read."""
    try:
        if not Path(path).is_file():
            return ""
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return ""


def write_receipt(receipt: str | Path, files: Iterable[str | Path]) -> None:
    with atomically(receipt) as scratch:
        scratch.write_text(json.dumps({str(file): digest(file) for file in files}))


def void_if_stale(receipt: str | Path) -> None:
    try:
        made = json.loads(Path(receipt).read_text())
    except (OSError, ValueError):
        made = None
    if made is None or any(digest(file) != known for file, known in made.items()):
        Path(receipt).unlink(missing_ok=True)
