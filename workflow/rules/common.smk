# Settings and functions for all rules. No numerics live under workflow/.

import os
import sys
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

# This clone's code runs, whatever is installed, so that the files we watch are the files we use.
ROOT = Path(workflow.basedir).resolve()
sys.path.insert(0, str(ROOT / "src"))
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")])))

from apwb import CaseError
from apwb_paper.pipeline.config import load_settings
from apwb_paper.pipeline.jobs import Jobs, code, script
from apwb_paper.pipeline.orders import write_order
from apwb_paper.pipeline.sweep import forget_lost_results, plan_sweep, sweep_folder
from apwb_paper.pipeline.sweep_inputs import fingerprint, sweep_code
from apwb_paper.summary.baseline import keep_first_found

try:
    SETTINGS = load_settings(config)
    JOBS = Jobs(SETTINGS)
except CaseError as error:
    raise WorkflowError(str(error)) from None

# Rules use `shell`, because `script` does not quote an interpreter with a space in its path.
# Each sets NUMBA_NUM_THREADS, or every job in two dimensions would take all the cores.
USES_CONDA = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)
os.environ.update(APWB_PYTHON="python" if USES_CONDA else sys.executable, PYTHONIOENCODING="utf-8")
ENVIRONMENT = str(ROOT / "environment.yml")
LOGS = f"{JOBS.folder}logs"
SWEEP = sweep_folder(Path(SETTINGS.sweep))
MAKERS = {experiment.name: dict(JOBS.makers(experiment)) for experiment in JOBS.experiments}
JUDGE = JOBS.judge()
OF_PAPER = [each for each in JOBS.experiments if not each.is_evidence]
OF_EVIDENCE = [each for each in JOBS.experiments if each.is_evidence]
NOTES = {
    "write_captions": JOBS.captions("write_captions", "results/captions.json", OF_PAPER),
    "write_environment": JOBS.environment(),
}
PAPER = [JUDGE, *NOTES.values(), *(job for each in OF_PAPER for job in MAKERS[each.name].values())]
EVIDENCE = [job for each in OF_EVIDENCE for job in MAKERS[each.name].values()]
if OF_EVIDENCE:
    NOTES["caption_evidence"] = JOBS.captions(
        "caption_evidence", "evidence/captions.json", OF_EVIDENCE
    )
    EVIDENCE.append(NOTES["caption_evidence"])
if ARTICLE := None if SETTINGS.scheme else JOBS.article(*PAPER):
    PAPER.append(ARTICLE)
ONE_AT_A_TIME = FileLock(".snakemake/apwb.lock")


onstart:
    try:
        ONE_AT_A_TIME.acquire(blocking=False)
    except Timeout:
        raise WorkflowError("another snakemake is at work in this folder") from None
    keep_first_found(Path())


def outputs(job, category):
    """A job's files and its receipt. The HTML report shows those that have a caption."""
    shown = {
        file: report(file, caption, category, labels={"file": Path(file).name})
        for file, caption in job.captions.items()
    }
    return [shown.get(file, file) for file in (*job.files, job.receipt)]


def made_by(*jobs):
    """What a target asks for. Raw runs and receipts are not committed, so a fresh clone has work."""
    return [file for job in jobs for file in (*job.inputs, *job.files, job.receipt)]


@cache
def sweep_runs():
    """Read only when a sweep is asked for, so that a faulty one cannot stop the paper's jobs."""
    try:
        runs = plan_sweep(Path(SETTINGS.sweep), SETTINGS.scheme)
    except CaseError as error:
        raise WorkflowError(str(error)) from None
    forget_lost_results(Path(f"{SWEEP}/runs/{name}.json") for name in runs)
    return runs


def sweep_rows(wildcards):
    return [f"{SWEEP}/runs/{name}.json" for name in sweep_runs()]


def sweep_order(wildcards):
    run = sweep_runs()[wildcards.run]
    return write_order(run=run._asdict(), files=fingerprint(run))
