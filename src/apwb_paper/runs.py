"""What an experiment asks the pipeline to solve."""

from typing import Any, NamedTuple

from apwb import Case

Settings = dict[str, Any]


class Run(NamedTuple):
    """The keys of a case, and `labels` to find its record by.

    Runs of one scheme and one `group` are solved in one job.
    """

    case: dict[str, Any]
    labels: dict[str, Any]
    group: str = "all"
    may_fail: bool = False


def section(settings: Settings, experiment: str) -> tuple[Settings, dict[str, Any]]:
    """An experiment's settings, the paper's and ours together; and those that are case keys."""
    parts = settings[experiment]
    own = {"cfl": settings["cfl"], **parts.get("paper", {}), **parts["ours"]}
    return own, {key: value for key, value in own.items() if key in Case.model_fields}
