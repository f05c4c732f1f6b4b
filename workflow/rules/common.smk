# Paths and helpers for all rules. No numerics live under workflow/.

import os
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

from apwb import CaseError
from apwb_paper.pipeline.dependencies import scheme_module, source_files
from apwb_paper.pipeline.jobs import cost, plan_batches
from apwb_paper.pipeline.settings import load_settings
from apwb_paper.pipeline.sweep import existing_inputs, plan_sweep
from apwb.schemes import BUILT_IN

ROOT = Path(workflow.basedir)
try:
    SETTINGS = load_settings(ROOT, config)
    BATCHES = plan_batches(SETTINGS)
except CaseError as error:
    raise WorkflowError(str(error)) from None

OUT = "quick/" if SETTINGS["quick"] else ""
RESULTS, FIGURES, LOGS = f"{OUT}results", f"{OUT}paper_figures", f"{OUT}logs"
PAPER_VALUES = os.path.relpath(ROOT / "config/paper_tables.csv")
ENVIRONMENT = str(ROOT / "environment.yml")
SWEEP = f"sweeps/{Path(SETTINGS['sweep']).stem}"
ONE_AT_A_TIME = FileLock(".snakemake/apwb.lock")


onstart:
    try:
        ONE_AT_A_TIME.acquire(blocking=False)
    except Timeout:
        raise WorkflowError("another snakemake is at work in this folder") from None


def runs_of(*experiments):
    """The raw files of experiments.

    Every target asks for them by name. They are not committed, so on a fresh clone they are
    computed, and the committed tables and figures are then out of date and made again.
    """
    return [f"{RESULTS}/raw/{name}.npz" for name in BATCHES if name.split("/")[0] in experiments]


def code(*modules):
    """Source files as inputs, so that an edit reruns the jobs that import the file."""
    return [os.path.relpath(path) for path in source_files(*modules)]


def figure_code(module):
    style = os.path.relpath(ROOT / "src/apwb_paper/paper.mplstyle")
    return [*code(f"apwb_paper.{module}.figures"), style]


def shown(path, category):
    """An output that the HTML report shows, with the caption of the same name."""
    caption = ROOT / f"workflow/report/{Path(path).stem}.rst"
    return report(path, caption=str(caption), category=category, labels={"file": Path(path).name})


def figure_files(*names, folder=FIGURES, category="Figures of the paper"):
    return [
        file
        for name in names
        for file in (shown(f"{folder}/{name}.png", category), f"{folder}/{name}.pdf")
    ]


@cache
def sweep_runs():
    """Read only when a sweep is asked for, so that a faulty one cannot stop the paper's jobs."""
    try:
        return plan_sweep(Path(SETTINGS["sweep"]))
    except CaseError as error:
        raise WorkflowError(str(error)) from None


def solver_code(wildcards):
    scheme = BATCHES[wildcards.batch][0]["case"]["scheme"]
    return code("apwb_paper.pipeline.batches", scheme_module(scheme))


def sweep_rows(wildcards):
    return [f"{SWEEP}/runs/{name}.json" for name in sweep_runs()]
