"""A user's sweep: cases times parameter grids, each run apart, gathered in one table."""

import csv
import hashlib
import json
import math
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from apwb import CaseError, load_solution
from apwb.cases.keys import canonical_key, check_key
from apwb.errors import unknown
from apwb.io.text import read_text
from apwb.io.yaml_text import parse_yaml
from apwb.size_limits import MAX_CASE_BYTES, MAX_SWEEP_RUNS

SUMMARY = ("steps", "mass", "free_energy", "min_rho", "max_rho", "max_abs_q")


class SweepRun(NamedTuple):
    listed: str  # the case file as the sweep names it
    case_file: str
    changes: dict[str, Any]
    timeout_minutes: float | None


def plan_sweep(path: Path, scheme: str | None = None) -> dict[str, SweepRun]:
    """The runs of a sweep file, under names that do not change when others are added.

    `scheme` is for the runs to which the sweep gives none.
    """
    text = read_text(path, MAX_CASE_BYTES)
    try:
        sweep = _mapping(parse_yaml(text, canonical_key), "a sweep", ["cases", "timeout_minutes"])
        if not isinstance(sweep.get("cases"), list) or not sweep["cases"]:
            raise CaseError("cases: list one case at least, as in `- file: case.yaml`")
        timeout, runs = _minutes(sweep.get("timeout_minutes")), dict[str, SweepRun]()
        for entry in sweep["cases"]:
            for listed, changes in _combinations(entry, room=MAX_SWEEP_RUNS - len(runs)):
                if "scheme" in changes:
                    changes["scheme"] = _beside(path, changes["scheme"])
                elif scheme:
                    changes["scheme"] = scheme
                digest = hashlib.sha256(json.dumps([listed, changes], sort_keys=True).encode())
                stem = re.sub(r"[^A-Za-z0-9]+", "_", Path(listed).stem)[:40]
                case_file = str(path.parent / Path(listed).expanduser())
                runs[f"{stem}-{digest.hexdigest()[:10]}"] = SweepRun(
                    listed, case_file, changes, timeout
                )
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    return runs


def _beside(sweep: Path, scheme: Any) -> Any:
    """Tie the file of `file.py:Class` to the sweep's folder."""
    if not (isinstance(scheme, str) and ":" in scheme):
        return scheme
    return str(sweep.parent / Path(scheme.strip()).expanduser())


def _mapping(given: Any, what: str, known: list[str] | None = None) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise CaseError(f"{what} must be lines of `key: value`")
    for key in given:
        if known is None:
            check_key(key)
        elif key not in known:
            raise CaseError(unknown("key", key, known))
    return given


def _minutes(given: Any) -> float | None:
    if given is None:
        return None
    with suppress(TypeError, ValueError):
        if 0 < float(given) < 1e4:
            return float(given)
    raise CaseError(f"timeout_minutes: must be a number between 0 and 10000, not {given!r}")


def _combinations(entry: Any, room: int) -> list[tuple[str, dict[str, Any]]]:
    entry = {"file": entry} if isinstance(entry, str) else entry
    entry = _mapping(entry, "a case", ["file", "set", "grid"])
    if not isinstance(entry.get("file"), str):
        raise CaseError("file: every case needs the path of its case file")
    fixed, grid = (_mapping(entry.get(part) or {}, part) for part in ("set", "grid"))
    axes = [values if isinstance(values, list) else [values] for values in grid.values()]
    for key, values in zip(grid, axes, strict=True):
        if key in fixed or not values:
            raise CaseError(f"{key}: is in both set and grid, or has no values")
    if math.prod(map(len, axes)) > room:
        raise CaseError(f"grid: the sweep is past the limit of {MAX_SWEEP_RUNS} runs")
    return [
        (entry["file"], fixed | dict(zip(grid, point, strict=True))) for point in product(*axes)
    ]


def sweep_folder(path: Path) -> str:
    """Without braces, which Snakemake would take for wildcards."""
    return "sweeps/" + re.sub(r"[{}]", "_", path.stem)


def forget_lost_results(row_files: Iterable[Path]) -> None:
    """Remove the row of each run whose netCDF file is gone, so that it is run again."""
    for file in row_files:
        if file.is_file() and not file.with_suffix(".nc").exists():
            with suppress(ValueError):
                if json.loads(file.read_text())["status"] != "ok":
                    continue
            file.unlink()


def execute(run: SweepRun, result: Path) -> dict[str, Any]:
    """Run `apwb run` in a process of its own, so that even a crash becomes a row of the table."""
    command = [sys.executable, "-P", "-m", "apwb", "run", f"--output={result}"]
    command += [f"--set={key}={json.dumps(value)}" for key, value in run.changes.items()]
    result.unlink(missing_ok=True)  # an earlier run's must not pass for this one's
    row = {"case": run.listed, "changes": run.changes, "status": "failed"}
    try:
        done = subprocess.run(
            [*command, "--", run.case_file],
            capture_output=True,
            text=True,
            timeout=run.timeout_minutes and 60 * run.timeout_minutes,
        )
    except subprocess.TimeoutExpired:
        return row | {"message": f"stopped after timeout_minutes = {run.timeout_minutes:g}"}
    message = " ".join(done.stderr.split())
    if done.returncode:
        return row | {"message": message or f"the process ended with status {done.returncode}"}
    summary = load_solution(result).summary()
    return row | summary | {"status": "ok", "message": message, "result": f"runs/{result.name}"}


def write_summary(rows: Iterable[dict[str, Any]], path: Path) -> None:
    rows = list(rows)
    varied = dict.fromkeys(key for row in rows for key in row["changes"])
    columns = ["case", *varied, "status", *SUMMARY, "result", "message"]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(
            [_cell((row | row["changes"]).get(key)) for key in columns] for row in rows
        )


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula, so such text gets an apostrophe."""
    if isinstance(value, list | dict):
        return json.dumps(value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        try:
            float(value)
        except ValueError:
            return "'" + value
    return value
