"""An experiment's runs in every reading, sorted into batches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pydantic import ValidationError

from apwb import Case, CaseError
from apwb.errors import unknown
from apwb_paper.experiment import Experiment
from apwb_paper.pipeline.config import explain
from apwb_paper.records import to_json
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Conventions, Settings


def plan_runs(experiment: Experiment, settings: Settings) -> list[Run]:
    """The runs as drawn, then those of each topic that a reading or a range changes."""
    place, own, part = f"config.{experiment.name}", settings.of(experiment.settings), "readings"
    try:
        runs = list(experiment.plan(settings))
        drawn = {_cases(topic) for topic in _topics(runs).values()}
        for reading in own.readings:
            topics = _reread(experiment, settings, reading).values()
            runs += [run for topic in topics if _cases(topic) not in drawn for run in topic]
        part = "ranges"
        for scan in () if settings.scheme else own.ranges:
            runs += _scan(experiment, settings, scan)
        for run in () if experiment.complete else runs:
            Case(**run.keys)
    except ValidationError as invalid:
        raise CaseError(explain(invalid, f"{place}.{part}")) from None
    except CaseError as error:
        raise CaseError(f"{place}: {error}") from None
    return runs


def _topics(runs: Iterable[Run]) -> dict[str, list[Run]]:
    topics = defaultdict(list)
    for run in runs:
        if not run.costly:
            topics[run.topic].append(run)
    return dict(topics)


def _cases(runs: list[Run]) -> str:
    return to_json([(run.topic, run.scheme, run.keys) for run in runs])


def _reread(
    experiment: Experiment, settings: Settings, reading: dict[str, str]
) -> dict[str, list[Run]]:
    keys = dict(reading)
    only = keys.pop("only", None)
    name = ", ".join(f"{key} = {value}" for key, value in keys.items())
    conventions = {key: keys.pop(key) for key in Conventions.model_fields if key in keys}
    section = settings.of(experiment.settings)
    changed = settings.replace(
        conventions=settings.conventions.replace(**conventions),
        **{experiment.name: section.replace(ours=section.ours.replace(**keys))},
    )
    topics = _topics(replace(run, reading=name, may_fail=True) for run in experiment.plan(changed))
    if only and only not in topics:
        raise CaseError(f"readings: {unknown('topic', only, topics)}")
    return {only: topics[only]} if only else topics


def _scan(
    experiment: Experiment, settings: Settings, scan: dict[str, str | list[str]]
) -> Iterator[Run]:
    """At each value of the list, the topics that differ from one value to another."""
    given = {key: value for key, value in scan.items() if isinstance(value, str)}
    (key,) = scan.keys() - given.keys()
    points = [_reread(experiment, settings, given | {key: at}) for at in dict.fromkeys(scan[key])]
    for topic in points[0]:
        if len({_cases(point[topic]) for point in points}) > 1:
            yield from (replace(run, scanned=True) for point in points for run in point[topic])


def batches(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """The runs of each job. It has one scheme, so editing a scheme reruns only its own jobs."""
    by_job = defaultdict(list)
    for run in runs:
        by_job[f"{run.scheme}_{'ranges' if run.scanned else run.group}"].append(run)
    return dict(by_job)


def cost(batch: list[Run], subject: str) -> int:
    """Rough seconds of work, by which the long jobs start first."""
    scheme = subject if batch[0].scheme == SUBJECT else batch[0].scheme
    if scheme == "staggered":
        return 15  # nearly all of it compiling
    seconds = 0.0
    for case in (Case(**run.keys) for run in batch):
        steps = case.t_end / (case.dt or case.cfl * case.grid.dx**2 / case.model.k)
        seconds += steps * case.grid.size * (1e-9 if case.model.gamma == 1 else 4e-9)
    return round(seconds)
