"""The verdicts for a scheme, and the page that sets them beside other schemes'."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from apwb_paper.claims import NOT_RUN, VERDICTS, Claim, verdicts
from apwb_paper.experiment import Experiment
from apwb_paper.records import Records
from apwb_paper.runs import SUBJECT
from apwb_paper.settings import Thresholds
from apwb_paper.tables.typeset import markdown_text

Results = list[tuple[Experiment, Records]]


def _place_in_paper(claim: Claim) -> tuple[int, str]:
    figure = re.fullmatch(r"Fig\. (\d+)(\w?)", claim.source)
    return (int(figure[1]), figure[2]) if figure else (0, "")


def claims_of(results: Results, thresholds: Thresholds) -> list[Claim]:
    """Those about figures come last, in the order of their panels."""
    claims = (c for each, runs in results if each.claims for c in each.claims(runs, thresholds))
    return sorted(claims, key=_place_in_paper)


def judged(results: Results, thresholds: Thresholds, scheme: str) -> pd.DataFrame:
    return verdicts(claims_of(results, thresholds), scheme)


def _grid(header: Iterable[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    header = list(header)
    for index, row in enumerate([header, *rows]):
        yield f"| {' | '.join(markdown_text(str(cell)) for cell in row)} |"
        if index == 0:
            yield "|---" * len(header) + "|"
    yield ""


def _cell(row: Any) -> str:
    if row.verdict == NOT_RUN or np.isnan(row.low):
        return row.verdict
    low, high = f"{row.low:.3g}", f"{row.high:.3g}"
    return f"{row.verdict} ({low}{f' to {high}' * (low != high)}){' †' * bool(row.note)}"


def _troubles(results: Results) -> Iterator[list[object]]:
    for experiment, runs in results:
        unfinished = [run for run in runs if not run.finished and run.run.scheme == SUBJECT]
        for outcome in dict.fromkeys(run.outcome for run in unfinished):
            alike = [run for run in unfinished if run.outcome == outcome]
            yield [experiment.name, outcome, len(alike), alike[0].message]


def _rounded_pi(results: Results) -> Iterator[str]:
    """A remark on the tables, if their runs had a rounded π."""
    runs = (run.run for _, records in results for run in records.where(topic="tables"))
    pairs = ((run.keys["potential"], run.labels["potential"]) for run in runs)
    if any(solved != named and repr(np.pi) not in solved for solved, named in pairs):
        yield "In Tables 1 and 2 the solver's sine has a rounded π, as we infer the authors' had,"
        yield "but errors are taken with the true π. With 3.141593, that alone gives any scheme an"
        yield f"error near 2e-7. The setting `'tables={{ours: {{pi: {np.pi!r}}}}}'` removes it."
        yield ""


def page(
    results: Mapping[str, Results], thresholds: Thresholds, captions: Mapping[str, str]
) -> str:
    """Markdown. The first scheme in `results` is the one that the page is about."""
    scheme, *others = results
    tables = {name: judged(runs, thresholds, "the scheme") for name, runs in results.items()}
    papers = [table.verdict[table.made_by == "paper"] for table in tables.values()]
    counts = [[verdict, *((each == verdict).sum() for each in papers)] for verdict in VERDICTS]
    lines = [
        f"# {markdown_text(scheme)} beside {' and '.join(others)}",
        "",
        "Each scheme takes the place of `ap-wb` in the paper, with the same settings.",
        "In a full comparison the others' costliest runs are left out, unless `time_limit=0`.",
        "",
        *_grid(["The paper's claims", *tables], counts),
    ]
    mine = tables[scheme]
    headings = (mine.kind.str.title() + "s").where(
        mine.made_by == "paper", "Not claimed by the paper"
    )
    for heading in dict.fromkeys(headings[mine.sort_values("made_by", kind="stable").index]):
        own = mine[headings == heading]
        rows = [
            [
                row.source,
                row.claim[0].upper() + row.claim[1:] if row.claim.startswith("the") else row.claim,
                f"{row.quantity} {row.relation} {row.threshold:g}" if row.quantity else "",
                *(_cell(table.loc[row.Index]) for table in tables.values()),
            ]
            for row in own.itertuples()
        ]
        lines += [f"## {heading}", ""]
        lines += _grid(["Source", "Claim", "Holds if", *tables], rows)
        if own.source.str.startswith("Table").any():
            lines += _rounded_pi(results[scheme])
    lines += [
        "A range spans the readings. † marks a note, as on a breakdown or a run left out;",
        f"[claims.csv](results/claims.csv) says which for {markdown_text(scheme)}.",
        "",
    ]
    if troubles := list(_troubles(results[scheme])):
        lines += [f"## Runs that {markdown_text(scheme)} did not finish", ""]
        lines += ["Some runs of `theorems` look for the stability limit, and so break down.", ""]
        lines += _grid(["Experiment", "Outcome", "Runs", "The first of them"], troubles)
    lines += ["## Tables and figures", ""]
    for experiment, _ in results[scheme]:
        for output in experiment.outputs:
            is_figure, title = output in experiment.plots, output.number or output.name
            caption = markdown_text(captions[output.name])
            lines += [f"{'!' * is_figure}[{title}]({output.files[0]})", "", caption, ""]
    return "\n".join(lines)
