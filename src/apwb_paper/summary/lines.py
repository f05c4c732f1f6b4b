"""The summary's text."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from apwb_paper.article.build import WITHHELD
from apwb_paper.claims import DEPENDS, FAILS, HOLDS, NOT_RUN, NOT_TESTED
from apwb_paper.summary import differences
from apwb_paper.summary.baseline import Baseline, baseline, tables_in

DETAILS = "logs/differences.txt"
_SHOWN = 3
_COUNTED = {HOLDS: "hold", FAILS: "do not hold", DEPENDS: "depend on the reading"}
_COUNTED |= {NOT_TESTED: "not tested", NOT_RUN: "not run"}


def _first(names: Sequence[str]) -> str:
    return ", ".join(names[:_SHOWN]) + f" and {len(names) - _SHOWN} more" * (len(names) > _SHOWN)


def _changed_verdicts(claims: pd.DataFrame, earlier: bytes) -> list[str]:
    """Results from before claims had an id are matched by their words."""
    before = pd.read_csv(BytesIO(earlier))
    keys = ["id"] if "id" in before else ["source", "claim"]
    both = claims.merge(before, "outer", keys, suffixes=("", "_before"))
    both = both[[*keys, "verdict", "verdict_before"]].fillna("absent")
    changed = both[both.verdict != both.verdict_before].itertuples(index=False)
    return [f"{name} ({then}, now {now})" for name, *_, now, then in changed]


def _changed_results(root: Path, earlier: Baseline) -> Iterator[tuple[str, list[str]]]:
    """Each table that is not the same byte for byte, with what round-off does not explain."""
    present = tables_in(root)
    with TemporaryDirectory() as scratch:
        for name, content in earlier.tables.items():
            fresh, before = present.get(name), Path(scratch, name)
            if fresh is None:
                yield name, [f"{name} is missing"]
            elif fresh.read_bytes() != content:
                before.write_bytes(content)
                yield name, list(differences.faults_in_table(fresh, before))


def _beside_earlier(root: Path, claims: pd.DataFrame, details: list[str]) -> Iterator[str]:
    earlier = baseline(root)
    if "claims.csv" not in earlier.tables:
        yield "There are no committed results here to compare with."
        return
    verdicts = _changed_verdicts(claims, earlier.tables["claims.csv"])
    changed = dict(_changed_results(root, earlier))
    details += [*verdicts, *(fault for faults in changed.values() for fault in faults)]
    if verdicts:
        yield f"Verdicts that DIFFER from {earlier.name}: {_first(verdicts)}."
    else:
        yield f"No verdict differs from {earlier.name}."
    if differing := [name for name, faults in changed.items() if faults]:
        yield f"Results that DIFFER from them by more than round-off: {_first(differing)}."
    else:
        count = f"{len(changed)} of {len(earlier.tables)} CSV files"
        harmless = f" The changes in {count} are in their last digits, and do not matter."
        yield "No result differs from them by more than round-off." + harmless * bool(changed)


def summarise(root: Path) -> list[str]:
    """It also writes every difference to DETAILS."""
    details = list(differences.faults_against_paper(root))
    values = differences.paper_values().size
    claims = pd.read_csv(root / "results/claims.csv")
    counts = claims.verdict[claims.made_by == "paper"].value_counts()
    verdicts = ", ".join(f"{counts[key]} {word}" for key, word in _COUNTED.items() if key in counts)
    lines = [
        f"Tables 1 and 2: {values - len(details)} of {values} values match the paper's, "
        f"to {100 * differences.AGREEMENT:g} % plus round-off.",
        f"The paper's {counts.sum()} claims: {verdicts}.",
        *_beside_earlier(root, claims, details),
    ]
    tables = (pd.read_csv(root / f"evidence/{name}.csv") for name in differences.BOUNDED)
    if over := [fault for table in tables for fault in differences.faults_against_bounds(table)]:
        lines.append(f"Benchmarks of the staggered scheme that MISS their bounds: {len(over)}.")
    if withheld := (root / "article/article.md").read_text("utf-8").count(WITHHELD):
        lines.append(f"Passages of the article that these results do NOT bear out: {withheld}.")
    log = root / DETAILS
    log.unlink(missing_ok=True)
    if details or over:
        log.parent.mkdir(exist_ok=True)
        log.write_text("\n".join([*details, *over, ""]), "utf-8")
        lines.append(f"Every difference is listed in {DETAILS}.")
    return [*lines, "See article/article.pdf, paper_figures/ and results/claims.csv."]
