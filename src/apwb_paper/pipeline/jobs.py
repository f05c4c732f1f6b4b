"""The experiments' runs, sorted into jobs."""

from collections import defaultdict
from importlib import import_module
from typing import Any

from apwb import Case, CaseError
from apwb_paper.pipeline.settings import Settings

#: Each has a module in `apwb_paper`, a section of the settings and a file of rules.
EXPERIMENTS = (
    "ap_limits",
    "tables",
    "perturbations",
    "long_time",
    "mesh_sensitivity",
    "theorems",
    "beyond",
)

Batch = list[dict[str, Any]]


def plan_batches(settings: Settings) -> dict[str, Batch]:
    """The runs of each job, under the name `experiment/scheme_group`.

    A job has one scheme, so that editing a scheme reruns only its own jobs.
    """
    batches: dict[str, Batch] = defaultdict(list)
    for experiment in EXPERIMENTS:
        try:
            for run in import_module(f"apwb_paper.{experiment}.runs").plan(settings):
                Case(**run.case)
                batches[f"{experiment}/{run.case['scheme']}_{run.group}"].append(run._asdict())
        except CaseError as error:
            raise CaseError(f"config.{experiment}: {error}") from None
    return dict(batches)


def cost(batch: Batch) -> int:
    """Rough seconds of work, by which the long jobs start first."""
    if batch[0]["case"]["scheme"] == "staggered":
        return 15  # nearly all of it compiling
    seconds = 0.0
    for run in batch:
        case = run["case"]
        dx = (case["domain"][1] - case["domain"][0]) / case["cells"]
        steps = case["t_end"] * case["epsilon"] ** (1 - case["beta"]) / (case["cfl"] * dx * dx)
        seconds += steps * case["cells"] * (1e-9 if case["gamma"] == 1 else 4e-9)
    return round(seconds)
