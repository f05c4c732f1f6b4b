"""The results that fresh ones are compared with: git's, or else those that a copy came with."""

import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

FIRST_FOUND = "results/raw/first_found"
#: Clock readings, which differ on every run.
UNREPEATABLE = "beyond_run_time.csv"


class Baseline(NamedTuple):
    name: str
    tables: dict[str, bytes]


def _tables_in(folder: Path) -> list[Path]:
    return [file for file in sorted(folder.glob("*.csv")) if file.name != UNREPEATABLE]


def keep_first_found(root: Path) -> None:
    """Put the stored tables aside, once, before any job can overwrite them."""
    kept = root / FIRST_FOUND
    if not kept.exists() and (root / "results").is_dir():
        scratch = kept.with_suffix(".partial")
        scratch.mkdir(parents=True, exist_ok=True)
        for file in _tables_in(root / "results"):
            shutil.copyfile(file, scratch / file.name)
        scratch.rename(kept)


def _committed(root: Path) -> dict[str, bytes]:
    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], cwd=root, capture_output=True, check=True).stdout

    try:
        paths = git("ls-tree", "-z", "--name-only", "HEAD", "results/").decode().split("\0")
        return {Path(p).name: git("show", f"HEAD:./{p}") for p in paths if p.endswith(".csv")}
    except (OSError, subprocess.CalledProcessError):  # no git, or no history
        return {}


def baseline(root: Path) -> Baseline:
    if tables := _committed(root):
        return Baseline("the committed ones", tables)
    tables = {file.name: file.read_bytes() for file in _tables_in(root / FIRST_FOUND)}
    return Baseline("those that this copy came with", tables)
