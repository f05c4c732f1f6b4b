"""Shallow-water benchmarks from SWASHES, which prints each solution with its data."""

import io
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from apwb.physics.grid import Array

#: SWASHES integrates its beds at first order, so they come from a mesh this much finer. It is
#: odd, so that the centres of the two meshes meet.
REFINEMENT = 81
RAIN = 1e-3  # m/s
#: Times that a wave at 1 m/s would cross the domain before a flow counts as steady.
CROSSINGS = 12

#: The choices `type domain number`, by kind.
CHOICES = {
    "lake": ["1 1 4", "1 1 5"],
    "bump": ["1 1 1", "1 1 2"],
    "MacDonald": [*(f"2 1 {n}" for n in range(1, 7)), "2 2 4", "2 2 6", "2 3 2"],
    "rain": [f"2 4 {n}" for n in range(1, 5)],
    "jump": ["1 1 3", "2 1 7", "2 1 8", "2 2 2"],
    "dam break": ["3 1 1", "3 1 2"],
    "bowl": ["4 1 1"],
}


class Benchmark(NamedTuple):
    """The keys of a case, and the exact depth at its end."""

    case: dict[str, Any]
    depth: Array


def benchmark(choice: str, cells: int) -> Benchmark:
    program = Path(sys.executable).with_name("swashes")
    command = [str(program), "1", *choice.split(), str(REFINEMENT * cells)]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    header = text[: text.index("#(i-0.5)")]
    table = np.loadtxt(io.StringIO(text), usecols=(1, 3))
    depth, bed = table[REFINEMENT // 2 :: REFINEMENT].T

    def stated(pattern: str) -> float | None:
        found = re.search(pattern + r"\D*?(\d[\d.]*)", header)
        return float(found[1]) if found else None

    length = stated("Length of the domain") or 0.0
    keys: dict[str, Any] = {"model": "shallow-water", "domain": [0, length], "cells": cells}
    keys |= {"bed": bed, "t_end": stated("Time value") or CROSSINGS * max(length, 100)}
    if choice in CHOICES["dam break"]:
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
    return Benchmark(keys, depth)
