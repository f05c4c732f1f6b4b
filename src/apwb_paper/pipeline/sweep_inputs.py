"""What a sweep's run depends on, besides the keys that the sweep gives it."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from apwb import CaseError, load_case
from apwb.cases.case_file import input_files
from apwb.schemes import BUILT_IN
from apwb_paper.pipeline.dependencies import scheme_files, source_files
from apwb_paper.pipeline.receipts import digest
from apwb_paper.pipeline.sweep import SweepRun

_digest = cache(digest)


def sweep_code() -> list[Path]:
    return source_files("apwb_paper.pipeline.sweep", "apwb.__main__")


def fingerprint(run: SweepRun) -> list[str]:
    """Digests of the case file, the files that it reads, and its scheme's source.

    Snakemake cannot have these as inputs: it takes braces in a path for wildcards, and stops at a
    missing file, which is for the run to report.
    """
    files = input_files(run.case_file, run.changes)
    with suppress(CaseError):
        scheme = str(run.changes.get("scheme") or load_case(run.case_file, **run.changes).scheme)
        if scheme not in BUILT_IN:
            files.append(Path(scheme.rpartition(":")[0]))  # even if it does not load
        files += scheme_files(scheme)
    return [_digest(file) for file in files]
