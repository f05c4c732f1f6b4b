"""The outcome of runs, as the pipeline stores it between jobs."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from apwb import Case, equilibrium, error_norm
from apwb.physics.grid import Array, Grid

_ARRAYS = ("initial", "rho", "q")


@dataclass(frozen=True, eq=False)
class Record:
    """One run: its initial density, and ρ and q at `t`, where it ended or broke down."""

    case: dict[str, Any]
    labels: dict[str, Any]
    initial: Array
    rho: Array
    q: Array
    t: float
    steps: int = 0
    seconds: float = 0.0
    failure: str = ""
    warnings: Sequence[str] = ()

    def __getitem__(self, key: str) -> Any:
        return (self.case | self.labels).get(key)

    @property
    def grid(self) -> Grid:
        left, right = self.case["domain"]
        return Grid(left, right, self.case["cells"])

    @property
    def x(self) -> Array:
        return self.grid.x

    @property
    def deviation(self) -> Array:
        """ρ less the exact equilibrium."""
        return self.rho - equilibrium(Case(**self.case))

    def l1(self, values: Array) -> float:
        return error_norm(values, 0, self.grid.dx)


class Records(list[Record]):
    """Records, to be picked out by case keys and labels."""

    def where(self, **wanted: Any) -> "Records":
        return Records(r for r in self if all(r[key] == value for key, value in wanted.items()))

    def one(self, **wanted: Any) -> Record:
        found = self.where(**wanted)
        if len(found) != 1:
            raise LookupError(f"{len(found)} runs match {wanted}")
        return found[0]

    def values(self, key: str) -> list[Any]:
        """The distinct values of a key, in order of appearance."""
        return list(dict.fromkeys(record[key] for record in self))

    def by_cells(self) -> "Records":
        return Records(sorted(self, key=lambda record: record["cells"]))

    def save(self, path: Path) -> None:
        facts = [{k: v for k, v in vars(record).items() if k not in _ARRAYS} for record in self]
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(record, name) for record in self]) for name in _ARRAYS
        }
        with path.open("wb") as file:
            np.savez(file, facts=json.dumps(facts), **arrays)

    @classmethod
    def load(cls, paths: Iterable[str | Path]) -> "Records":
        records = cls()
        for path in paths:
            with np.load(path) as stored:
                facts = json.loads(str(stored["facts"]))
                ends = np.cumsum([fact["case"]["cells"] for fact in facts])[:-1]
                pieces = zip(*(np.split(stored[name], ends) for name in _ARRAYS), strict=True)
                for fact, (initial, rho, q) in zip(facts, pieces, strict=True):
                    records.append(Record(initial=initial, rho=rho, q=q, **fact))
        return records


def total_variation(values: Array) -> float:
    return float(np.abs(np.diff(values)).sum())
