"""The pipeline's results, as the article's template asks for them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from apwb_paper.claims import DEPENDS, FAILS, HOLDS
from apwb_paper.inference.agreement import PERCENTAGES

TABLES = ("table1_isothermal", "table2_isentropic")


@dataclass(frozen=True)
class Verdict:
    """A row of claims.csv. The template reads its columns as attributes."""

    row: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.row[column]

    @property
    def holds(self) -> bool:
        return self["verdict"] == HOLDS

    @property
    def fails(self) -> bool:
        return self["verdict"] == FAILS

    @property
    def depends(self) -> bool:
        return self["verdict"] == DEPENDS

    @property
    def passing(self) -> list[str]:
        """The readings in which it holds."""
        return self["holds_for"].split("; ") if self["holds_for"] else []

    @property
    def failing(self) -> list[str]:
        return self["fails_for"].split("; ") if self["fails_for"] else []


class Results:
    """What is under results/ in a folder."""

    #: The share within which a value counts as the paper's.
    tolerance = PERCENTAGES[0] / 100

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "results"
        self.captions = json.loads((self._folder / "captions.json").read_text("utf-8"))
        claims = self.table("claims").fillna(dict.fromkeys(["holds_for", "fails_for", "note"], ""))
        self.claims = [Verdict(row) for row in claims.to_dict("records")]

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self._folder / f"{name}.csv")

    def claim(self, source: str, words: str = "") -> Verdict:
        """The one claim of that place in the paper which has these words."""
        found = [each for each in self.claims if each["source"] == source]
        found = [each for each in found if words in each["claim"]]
        if len(found) != 1:
            raise LookupError(f"{len(found)} claims of {source} have the words {words!r}")
        return found[0]

    def beside_paper(self) -> pd.DataFrame:
        """Each value of both tables that the paper has too, with how far ours is from it."""
        rows = pd.concat(map(self.table, TABLES))
        values = pd.concat(
            rows.assign(paper=rows[f"paper_error_{field}"], off=abs(rows[f"ratio_{field}"] - 1))
            for field in ("rho", "q")
        ).dropna(subset="paper")
        return values.assign(gap=values.off * values.paper)[["cells", "paper", "off", "gap"]]
