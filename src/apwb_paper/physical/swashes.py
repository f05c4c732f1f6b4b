"""Shallow-water benchmarks from SWASHES, which prints each solution with its data."""

import io
import re
import subprocess
import sys
from typing import Any, NamedTuple

import numpy as np

from apwb.physics.grid import Array

#: SWASHES integrates its beds at first order, so they come from a mesh this much finer. It is
#: odd, so that the centres of the two meshes meet.
REFINEMENT = 81
RAIN = 1e-3  # m/s
#: A shorter domain gets the time of one this long, in metres: without friction, waves linger.
SHORTEST = 100

#: The choices `type domain number`, by kind.
CHOICES = {
    "lake": ["1 1 4", "1 1 5"],
    "bump": ["1 1 1", "1 1 2"],
    "macdonald": [*(f"2 1 {n}" for n in range(1, 7)), "2 2 4", "2 2 6", "2 3 2"],
    "rain": [f"2 4 {n}" for n in range(1, 5)],
    "jump": ["1 1 3", "2 1 7", "2 1 8", "2 2 2"],
    "dam_break": ["3 1 1", "3 1 2"],
    "bowl": ["4 1 1"],
}
UNSTEADY = ("dam_break", "bowl")
KIND_NAMES = {kind: kind.replace("_", " ") for kind in CHOICES} | {"macdonald": "MacDonald"}


class Benchmark(NamedTuple):
    """The keys of a case, the exact depth at its end, and the name that SWASHES gives it."""

    case: dict[str, Any]
    depth: Array
    flow: str


def benchmark(choice: str, cells: int, crossings: float) -> Benchmark:
    """A steady flow runs for as long as a wave at 1 m/s takes for so many crossings."""
    command = [sys.executable, "-m", "swashes", "1", *choice.split(), str(REFINEMENT * cells)]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    header = text[: text.index("#(i-0.5)")]
    table = np.loadtxt(io.StringIO(text), usecols=(1, 3))
    depth, bed = table[REFINEMENT // 2 :: REFINEMENT].T

    def stated(pattern: str) -> float | None:
        found = re.search(pattern + r"\D*?(\d[\d.]*)", header)
        return float(found[1]) if found else None

    length = stated("Length of the domain") or 0.0
    keys: dict[str, Any] = {"model": "shallow-water", "domain": [0, length], "cells": cells}
    keys |= {"bed": bed, "t_end": stated("Time value") or crossings * max(length, SHORTEST)}
    if choice in CHOICES["dam_break"]:
        left, right = table[[0, -1], 0]
        keys |= {"depth": f"where(x < {length / 2}, {left}, {right})", "boundary": "extrapolate"}
    elif choice in CHOICES["bowl"]:  # it ends after whole periods, as it began
        keys |= {"depth": depth, "boundary": "wall"}
    else:
        level = stated(r"Initial conditions?: (?:h\+z =|h = max)")
        keys["depth"] = 0 if level is None else np.maximum(level - bed, 0)
        inflow = {"flux": stated("Imposed discharge")}
        # With rain, a depth is printed for the subcritical inflow too, which cannot take one.
        if (given := stated("height on the left")) and choice not in ("2 4 1", "2 4 2"):
            inflow["depth"] = given
        outflow = stated(r"height (?:on the right|\(right)")
        keys["boundary"] = [inflow, {"depth": outflow} if outflow else "extrapolate"]
    for law, name in (("manning", "Manning's"), ("darcy", "Darcy-Weisbach's")):
        if coefficient := stated(name):
            keys["friction"] = {law: coefficient}
    if choice in CHOICES["rain"]:
        keys["source"] = RAIN
    return Benchmark(keys, depth, re.findall(r"Choice: \d+ \(=(.*)\)", header)[0])
