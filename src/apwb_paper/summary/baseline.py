"""The results that fresh ones are compared with: git's, or else those that a copy came with."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

FOLDERS = "results/", "evidence/"
FIRST_FOUND = "results/raw/first_found"
#: Clock readings, which differ on every run.
UNREPEATABLE = "beyond_run_time.csv"


class Baseline(NamedTuple):
    """`tables` has each file's content, by its name."""

    name: str
    tables: dict[str, bytes]


def tables_in(root: Path, folders: Iterable[str] = FOLDERS) -> dict[str, Path]:
    """By name, which no two of them share."""
    files = (file for folder in folders for file in sorted((root / folder).glob("*.csv")))
    return {file.name: file for file in files if file.name != UNREPEATABLE}


def keep_first_found(root: Path) -> None:
    """Put the stored tables aside, once, before any job can overwrite them."""
    kept = root / FIRST_FOUND
    if not kept.exists() and (root / "results").is_dir():
        scratch = kept.with_suffix(".partial")
        scratch.mkdir(parents=True, exist_ok=True)
        for name, file in tables_in(root).items():
            shutil.copyfile(file, scratch / name)
        scratch.rename(kept)


def _committed(root: Path) -> dict[str, bytes]:
    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], cwd=root, capture_output=True, check=True).stdout

    try:
        paths = git("ls-tree", "-z", "--name-only", "HEAD", *FOLDERS).decode().split("\0")
        tables = (p for p in paths if p.endswith(".csv") and not p.endswith(UNREPEATABLE))
        return {Path(p).name: git("show", f"HEAD:./{p}") for p in tables}
    except (OSError, subprocess.CalledProcessError):  # no git, or no history
        return {}


def baseline(root: Path) -> Baseline:
    if tables := _committed(root):
        return Baseline("the committed ones", tables)
    tables = {name: file.read_bytes() for name, file in tables_in(root, [FIRST_FOUND]).items()}
    return Baseline("those that this copy came with", tables)
