"""Timing on a machine whose speed drifts."""

import math
import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

Row = dict[str, Any]
Name = TypeVar("Name", bound=Hashable)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def best_of(rounds: int, contenders: Mapping[Name, Callable[[], Any]]) -> dict[Name, float]:
    """Each contender's least time. They take turns, so that all meet the same quiet spells."""
    best = dict.fromkeys(contenders, math.inf)
    for _ in range(rounds):
        for name, work in contenders.items():
            best[name] = min(best[name], timed(work)[0])
    return best
