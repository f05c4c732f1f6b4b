from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from apwb.exact import PlanarBowl, RadialBowl, SpinningCloud, Vortex
from apwb.physics.model import Model
from apwb_paper.plane import staircase
from apwb_paper.plane.settings import Plane
from apwb_paper.runs import Run
from apwb_paper.settings import Settings

BOWLS: dict[str, PlanarBowl | RadialBowl] = {
    "planar bowl": PlanarBowl(),
    "radial bowl": RadialBowl(),
}


def flow(facts: Mapping[str, Any]) -> SpinningCloud | Vortex | PlanarBowl | RadialBowl:
    """The exact solution of the run with these labels."""
    if facts["problem"] == "cloud":
        return SpinningCloud(Model(facts["epsilon"], facts["beta"], 1.0))
    return Vortex(facts["froude"]) if facts["problem"] == "vortex" else BOWLS[facts["problem"]]


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(Plane).ours

    def run(topic: str, n: int, labels: dict[str, Any], **keys: Any) -> Run:
        keys |= {"cells": [n, n], "cfl": settings.cfl}
        return Run("staggered", keys, topic, {"problem": topic, "n": n} | labels, group=topic)

    for epsilon in own.epsilons:
        for n in own.meshes:
            yield run("cloud", n, {"epsilon": epsilon, "beta": own.beta, "bound": own.bounds.order})
    for name, bowl in BOWLS.items():
        labels = {"problem": name, "bound": own.bounds.bowl}
        yield run("bowl", own.bowl_cells, labels, times=[bowl.period / 2])
    for froude in own.froudes:
        yield run("vortex", own.vortex_cells, {"froude": froude, "bound": own.bounds.vortex})
    for n in own.staircase_meshes:
        yield run("staircase", n, {}, **staircase.KEYS)


def complete(run: Run) -> Run:
    """Add the flow's own keys. The cloud's domain takes a stiff ODE, which is too slow to plan."""
    if run.topic == "staircase":
        return run
    return replace(run, keys=flow(run.labels).keys | run.keys)
