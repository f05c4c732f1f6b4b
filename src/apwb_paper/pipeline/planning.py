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
    """The runs as drawn, then those of each topic that a reading changes."""
    place = f"config.{experiment.name}"
    try:
        runs = list(experiment.plan(settings))
        seen = {_cases(topic) for topic in _topics(runs).values()}
        for reading in settings.of(experiment.settings).readings:
            for topic in _reread(experiment, settings, dict(reading)):
                if _cases(topic) not in seen:
                    seen.add(_cases(topic))
                    runs += topic
        for run in () if experiment.complete else runs:
            Case(**run.keys)
    except ValidationError as invalid:
        raise CaseError(explain(invalid, f"{place}.readings")) from None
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
    experiment: Experiment, settings: Settings, keys: dict[str, str]
) -> Iterator[list[Run]]:
    only = keys.pop("only", None)
    name = ", ".join(f"{key} = {value}" for key, value in keys.items())
    conventions = {key: keys.pop(key) for key in Conventions.model_fields if key in keys}
    section = settings.of(experiment.settings)
    changed = settings.replace(
        conventions=settings.conventions.replace(**conventions),
        **{experiment.name: section.replace(ours=section.ours.replace(**keys))},
    )
    topics = _topics(experiment.plan(changed))
    if only and only not in topics:
        raise CaseError(f"readings: {unknown('topic', only, topics)}")
    for topic in [topics[only]] if only else topics.values():
        yield [replace(run, reading=name, may_fail=True) for run in topic]


def batches(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """The runs of each job. It has one scheme, so editing a scheme reruns only its own jobs."""
    by_job = defaultdict(list)
    for run in runs:
        by_job[f"{run.scheme}_{run.group}"].append(run)
    return dict(by_job)


def cost(batch: list[Run], subject: str) -> int:
    """Rough seconds of work, by which the long jobs start first."""
    scheme = subject if batch[0].scheme == SUBJECT else batch[0].scheme
    if scheme == "staggered":
        return 15  # nearly all of it compiling
    seconds = 0.0
    for case in (Case(**run.keys) for run in batch):
        steps = case.t_end / (case.dt or case.cfl * case.grid.dx**2 / case.model.k)
        seconds += steps * case.cells * (1e-9 if case.model.gamma == 1 else 4e-9)
    return round(seconds)
