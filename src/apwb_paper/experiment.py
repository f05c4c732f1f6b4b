"""What an experiment is made of. The workflow's rules are the same for each."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from apwb_paper.claims import Claim
from apwb_paper.records import Records
from apwb_paper.runs import AS_DRAWN, Run
from apwb_paper.settings import Part, Section, Settings, Thresholds

#: The folder of what we measure of our own scheme, apart from the paper's files.
EVIDENCE = "evidence/"


@dataclass(frozen=True)
class Output:
    """A table or a figure.

    Attributes:
        caption: `{scheme}` stands for the scheme in `ap-wb`'s place, and `{ours.gamma}`,
            `{paper.cells}` or `{conventions.step_rule}` for a setting.
        name: the path of its files, without a suffix, under results/ or paper_figures/,
            unless it starts with EVIDENCE.
        number: what the paper calls it, as in "Fig. 3", if it is the paper's.
        shows: labels that pick its runs out of the experiment's.
        consults: labels of further runs that it needs, and does not show.
    """

    name: str
    caption: str = field(kw_only=True)
    number: str = field(default="", kw_only=True)
    shows: Mapping[str, object] = field(default_factory=dict, kw_only=True)
    consults: Mapping[str, object] = field(default_factory=dict, kw_only=True)

    def _stem(self, folder: str) -> str:
        return self.name if self.name.startswith(EVIDENCE) else folder + self.name

    def runs_among(self, records: Records) -> Records:
        drawn = records.where(reading=AS_DRAWN)
        further = drawn.where(**self.consults) if self.consults else []
        return Records(dict.fromkeys([*drawn.where(**self.shows), *further]))

    def caption_for(self, scheme: str, **parts: Part) -> str:
        def setting(match: re.Match[str]) -> str:
            value = getattr(parts[match[1]], match[2])
            return f"{value:.10g}" if isinstance(value, float) else str(value)

        return re.sub(r"\{(\w+)\.(\w+)\}", setting, self.caption).replace("{scheme}", scheme)


@dataclass(frozen=True)
class Plot(Output):
    """Written as PNG and PDF."""

    draw: Callable[[Records], Figure]

    @property
    def files(self) -> list[str]:
        return [self._stem("paper_figures/") + suffix for suffix in (".png", ".pdf")]


@dataclass(frozen=True)
class Table(Output):
    """Written as CSV, and by each of `typeset`, which takes the table and its caption."""

    build: Callable[[Records], pd.DataFrame]
    typeset: Mapping[str, Callable[[pd.DataFrame, str], str]] = field(default_factory=dict)

    @property
    def files(self) -> list[str]:
        return [self._stem("results/") + suffix for suffix in (".csv", *self.typeset)]


@dataclass(frozen=True)
class Experiment:
    """Each is a package that defines one of these, and a line in `apwb_paper.experiments`.

    Attributes:
        name: that of its package, its section of the settings and its Snakemake target.
        claims: if it has any, other schemes are put through it.
        uses: experiments whose runs its tables and figures get too.
        data: files that its plan, tables or figures read.
        complete: adds to a run, in the job that solves it, keys that are too slow to plan.
    """

    name: str
    settings: type[Section]
    plan: Callable[[Settings], Iterable[Run]]
    plots: Sequence[Plot] = ()
    tables: Sequence[Table] = ()
    claims: Callable[[Records, Thresholds], Iterable[Claim]] | None = None
    uses: Sequence["Experiment"] = ()
    data: Sequence[Path] = ()
    complete: Callable[[Run], Run] | None = None

    @property
    def outputs(self) -> list[Table | Plot]:
        return [*self.tables, *self.plots]

    def caption(self, output: Output, scheme: str, settings: Settings) -> str:
        parts = {name: part for name, part in settings.of(self.settings) if isinstance(part, Part)}
        return output.caption_for(scheme, conventions=settings.conventions, **parts)

    @property
    def is_evidence(self) -> bool:
        """Whether it is about `staggered`, and so no part of the reproduction."""
        return any(output.name.startswith(EVIDENCE) for output in self.outputs)
