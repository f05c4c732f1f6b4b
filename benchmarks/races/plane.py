"""The races in two dimensions."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import apwb
from apwb.exact import Barenblatt, DamBreak, Vortex
from apwb.physics.grid import Array
from benchmarks.peers import anuga_floods, claw, landlab_storm
from benchmarks.peers.py_pde import porous_medium
from benchmarks.races import references
from benchmarks.races.floods import Island, Storm
from benchmarks.races.race import Contender, Race, stepping
from benchmarks.timing import Row

DAM, VORTEX, HEAP = DamBreak(angle=30), Vortex(froude=0.01), Barenblatt(dimensions=2)


def relative_error(values: Array, exact: Array) -> float:
    return float(np.abs(values - exact).sum() / np.abs(exact).sum())


def _dam_error(case: apwb.Case, depth: Array) -> float:
    clear = DAM.undisturbed(case)
    return relative_error(depth[clear], DAM(*case.grid.points(), case.t_end)[0][clear])


def _vortex_error(case: apwb.Case, q: Array) -> float:
    """That of the momentum, since the depth is all but uniform."""
    x, y = case.grid.points()
    return relative_error(q, VORTEX(x, y, case.t_end)[1])


def _heap_error(case: apwb.Case, rho: Array) -> float:
    return relative_error(rho, HEAP(*case.grid.points(), case.t_end)[0])


def _against_reference(flood: str) -> Callable[[apwb.Case, Array], float]:
    return lambda _, signal: relative_error(signal, references.stored(flood))


def _pyclaw(*methods: str, field: int = 0) -> dict[str, Contender]:
    return {f"PyClaw, {each}": partial(claw.plane, method=each, field=field) for each in methods}


RACES = {
    "oblique-dam": Race(
        "Dam break at an angle",
        lambda cells: DAM.case(cells=(cells, 3 * cells // 4)),
        (80, 112, 160, 224, 320, 448, 640, 896),
        _dam_error,
        targets=(3e-3,),
        ours={"staggered": stepping("staggered")},
        peers=_pyclaw("split", "unsplit"),
        patience=5,
        goals=(3, 6),
    ),
    "island": Race(
        "Wave on an island",
        Island.case,
        (192, 240, 288, 384),
        _against_reference("island"),
        targets=(),
        ours={"staggered": Island.staggered},
        peers={
            "ANUGA": anuga_floods.island,
            "ANUGA, unified": partial(anuga_floods.island, mode="unified"),
        },
        patience=10,
        goals=(5, 15),
    ),
    "vortex": Race(
        "Slow vortex",
        lambda cells: VORTEX.case(cells=cells),
        (20, 40, 60, 80, 120),
        _vortex_error,
        targets=(3e-2,),
        ours={"staggered": stepping("staggered", field=1)},
        peers=_pyclaw("split", "unsplit", "WENO", field=1),
        patience=12,
        goals=(30, 200),
    ),
    "round-barenblatt": Race(
        "Barenblatt's heap",
        lambda cells: HEAP.case(cells=cells),
        (100, 140, 200, 280, 400, 560),
        _heap_error,
        targets=(1e-4,),
        ours={"staggered": stepping("staggered")},
        peers={"py-pde": porous_medium},
        patience=5,
        goals=(3, 10),
    ),
    "storm": Race(
        "Rain on a valley",
        Storm.case,
        (20, 30, 40, 60, 80, 110, 160),
        _against_reference("storm"),
        targets=(3e-2,),
        ours={"staggered": Storm.staggered},
        peers={
            # With alpha from 0.4 to the default 0.7, the hydrograph oscillates on every mesh.
            "landlab": partial(landlab_storm.storm, alpha=0.3, steep_slopes=True),
            "ANUGA": anuga_floods.storm,
        },
        patience=4,
        goals=(2, 10),
    ),
}


def reference_gaps() -> Iterator[Row]:
    """How far our own fine run is from each reference: an error that a race cannot see."""
    for flood in references.CASES:
        gap = relative_error(references.stored(flood, "staggered"), references.stored(flood))
        facts = {"problem": flood, "cells": references.CASES[flood]().grid.size}
        yield facts | {"quantity": "doubt", "value": gap}
