"""Timing on a machine whose speed drifts."""

import math
import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

Row = dict[str, Any]
Clock = Callable[[], float]
Name = TypeVar("Name", bound=Hashable)


def timed(work: Callable[[], Any], clock: Clock = time.process_time) -> tuple[float, Any]:
    """The usual clock is the processor's, which stops while another program has its turn."""
    started = clock()
    result = work()
    return clock() - started, result


def best_of(
    rounds: int, contenders: Mapping[Name, Callable[[], Any]], clock: Clock = time.process_time
) -> dict[Name, float]:
    """Each contender's least time. They take turns, so that all meet the same quiet spells."""
    best = dict.fromkeys(contenders, math.inf)
    for _ in range(rounds):
        for name, work in contenders.items():
            best[name] = min(best[name], timed(work, clock)[0])
    return best
