"""The jobs of one call of Snakemake: the files that each reads and makes, and its order."""

import os
import platform
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from apwb.schemes import BUILT_IN, load_scheme
from apwb_paper.article.sources import SOURCES
from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.pipeline.batches import Solver
from apwb_paper.pipeline.dependencies import scheme_files, source_files
from apwb_paper.pipeline.orders import stored, write_order
from apwb_paper.pipeline.planning import batches, cost, plan_runs
from apwb_paper.pipeline.receipts import digest, void_if_stale
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import ROOT, Settings
from apwb_paper.style import STYLE_FILE

#: The schemes that another is set beside.
RIVALS = ("ap-wb", "staggered")
CLAIMS_CAPTION = (
    "The claims of the paper, and ours, for {scheme}: each as a measured quantity, a threshold of "
    "ours, and a verdict over the plausible readings of what the paper leaves open."
)
#: The packages that the article names, as the results depend on them.
PACKAGES = ("NumPy", "SciPy", "Numba", "Matplotlib", "Snakemake")


class Job(NamedTuple):
    """`files` are its results, and `captions` has a caption's file for those in the report."""

    inputs: list[str]
    order: str
    files: list[str]
    receipt: str
    captions: dict[str, str]


@dataclass(frozen=True)
class Batch:
    """The runs of one job. Snakemake asks for its properties again and again."""

    runs: list[Run]
    solver: Solver
    experiment: Experiment

    @cached_property
    def inputs(self) -> list[str]:
        scheme = scheme_files(self.solver.reference)
        completing = [self.experiment.complete.__module__] if self.experiment.complete else []
        return code([*source_files("apwb_paper.pipeline.batches", *completing), *scheme])

    @cached_property
    def order(self) -> str:
        # Digests, not inputs: Snakemake would take braces in a user's path for wildcards.
        files = scheme_files(self.solver.reference)
        outside = [digest(file) for file in files if not file.is_relative_to(ROOT / "src")]
        runs = [asdict(run) for run in self.runs]
        completed_by = self.experiment.complete and self.experiment.name
        return write_order(
            runs=runs, solver=self.solver._asdict(), sources=outside, completed_by=completed_by
        )

    @cached_property
    def seconds(self) -> int:
        allowed = round(self.solver.time_limit * len(self.runs))
        return allowed or cost(self.runs, self.solver.reference)


def code(files: Iterable[Path]) -> list[str]:
    """Files of this repository as inputs, with the lock, so that new versions rerun every job."""
    ours = (file for file in files if file.is_relative_to(ROOT / "src"))
    return [os.path.relpath(file) for file in (*ours, ROOT / "requirements.lock")]


def script(name: str) -> str:
    return os.path.relpath(ROOT / "workflow/scripts" / name)


def subject_of(settings: Settings) -> Solver:
    """The scheme in the place of `ap-wb`. Only one that is not built in has a time limit."""
    if settings.scheme is None:
        return Solver("ap-wb", "ap-wb")
    name = load_scheme(settings.scheme)
    file, _, class_name = settings.scheme.strip().rpartition(":")
    terms: dict[str, Any] = {"time_limit": settings.time_limit, "own_steps": settings.own_steps}
    if file:
        reference = f"{Path(file).expanduser().resolve()}:{class_name}"
        return Solver(reference, class_name, True, **terms)
    return Solver(name, name, True, **({} if name in BUILT_IN else terms))


def _slug(name: str) -> str:
    return re.sub(r"[^\w-]", "_", name)


class Jobs:
    """Everything goes under `folder`: quick/, schemes/NAME/, both or neither."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.subject = settings, subject_of(settings)
        self.folder = "quick/" if settings.quick else ""
        self.experiments = list(EXPERIMENTS)
        self.rivals: list[Solver] = []
        if settings.scheme:
            self.folder += f"schemes/{_slug(self.subject.name)}/"
            self.experiments = [each for each in EXPERIMENTS if each.claims]
            others = (name for name in RIVALS if name != self.subject.name)
            skips = settings.time_limit > 0 and not settings.quick
            self.rivals = [Solver(name, name, True, skips_costly=skips) for name in others]
        self.batches: dict[str, Batch] = {}
        self._raw: dict[tuple[str, Solver], list[str]] = {}
        for experiment in self.experiments:
            self._add_batches(experiment)

    def _add_batches(self, experiment: Experiment) -> None:
        for stem, runs in batches(plan_runs(experiment, self.settings)).items():
            scheme = runs[0].scheme
            for subject in (self.subject, *self.rivals):
                name, solver = f"{experiment.name}/{stem}", Solver(scheme, scheme)
                if scheme == SUBJECT:
                    name, solver = f"{name}_{_slug(subject.name)}", subject
                self.batches[name] = Batch(runs, solver, experiment)
                raw = self._raw.setdefault((experiment.name, subject), [])
                raw.append(f"{self.folder}results/raw/{name}.npz")

    def raw(self, experiment: Experiment, subject: Solver | None = None) -> list[str]:
        """The files of an experiment's runs, and of the runs that it uses."""
        key = subject or self.subject
        return [f for each in (experiment, *experiment.uses) for f in self._raw[each.name, key]]

    @cached_property
    def _captions(self) -> dict[str, str]:
        """By the name of the table or figure."""
        chosen = self.settings.conventions
        conventions = f" The wave speed is {chosen.wave_speed}, and the step {chosen.step_rule}."
        inferred = chosen.wave_speed == chosen.step_rule == "authors"
        return {
            output.name: each.caption(output, self.subject.name, self.settings)
            + conventions * (output.number.startswith("Fig") and not inferred)
            for each in self.experiments
            for output in each.outputs
        }

    def makers(self, experiment: Experiment) -> Iterator[tuple[str, Job]]:
        """The jobs that write an experiment's tables and draw its figures, by their rules."""
        tabulate = "write_tables" if experiment.name == "tables" else f"tabulate_{experiment.name}"
        if experiment.tables:
            yield tabulate, self._maker(tabulate, experiment, experiment.tables)
        if experiment.plots:
            rule = f"plot_{experiment.name}"
            yield rule, self._maker(rule, experiment, experiment.plots, STYLE_FILE)

    def _maker(
        self, rule: str, experiment: Experiment, outputs: Sequence[Plot | Table], *files: Path
    ) -> Job:
        sources = source_files(f"apwb_paper.{experiment.name}", "apwb_paper.pipeline.outputs")
        raw = self.raw(experiment)
        return self._job(
            rule,
            [*raw, *code([*sources, *files]), *map(os.path.relpath, experiment.data)],
            [file for output in outputs for file in output.files],
            {
                output.files[0]: f"{output.number}. ".lstrip(". ") + self._captions[output.name]
                for output in outputs
            },
            experiment=experiment.name,
            raw=raw,
        )

    def judge(self) -> Job:
        claimed = [each for each in self.experiments if each.claims]
        raw = {
            subject.name: {each.name: self.raw(each, subject) for each in claimed}
            for subject in (self.subject, *self.rivals)
        }
        files = [file for by_name in raw.values() for each in by_name.values() for file in each]
        packages = (f"apwb_paper.{each.name}" for each in claimed)
        sources = source_files(*packages, "apwb_paper.pipeline.comparison")
        return self._job(
            "judge_claims",
            [*dict.fromkeys(files), *code(sources)],
            ["results/claims.csv", "comparison.md" if self.rivals else "results/ranges.csv"],
            {"results/claims.csv": CLAIMS_CAPTION},
            raw=raw,
            thresholds=self.settings.thresholds.model_dump(),
            page_captions=self._captions if self.rivals else {},
        )

    def captions(self, rule: str, file: str, experiments: Iterable[Experiment]) -> Job:
        entries = {
            output.name: {
                "experiment": experiment.name,
                "number": output.number,
                "caption": self._captions[output.name],
                "files": output.files,
            }
            for experiment in experiments
            for output in experiment.outputs
        }
        return self._job(rule, [], [file], {}, entries=entries)

    def environment(self) -> Job:
        entries = {
            "system": f"{platform.system()} on {platform.machine()}",
            "versions": {"Python": platform.python_version()}
            | {name: version(name) for name in PACKAGES},
        }
        return self._job("write_environment", [], ["results/environment.json"], {}, entries=entries)

    def article(self, *earlier: Job) -> Job:
        """It may quote any file of the earlier jobs."""
        results = [file for job in earlier for file in (*job.files, job.receipt)]
        sources = [*code(source_files("apwb_paper.article.build")), *map(os.path.relpath, SOURCES)]
        return self._job(
            "article",
            [*results, *sources],
            ["article/article.pdf", "article/article.md"],
            {"article/article.pdf": "The replication article."},
            settings=self.settings.model_dump(exclude={"sweep", "time_limit", "own_steps"}),
        )

    def _job(
        self, rule: str, inputs: list[str], files: list[str], captions: dict[str, str], **order: Any
    ) -> Job:
        receipt = f"{self.folder}results/raw/receipts/{rule}.json"
        void_if_stale(receipt)
        name, files = self.subject.name, [self.folder + file for file in files]
        return Job(
            inputs,
            write_order(scheme=name, folder=self.folder, files=files, receipt=receipt, **order),
            files,
            receipt,
            {
                self.folder + file: str(
                    Path(stored(caption.replace("{scheme}", name), ".rst")).resolve()
                )
                for file, caption in captions.items()
            },
        )
