import math
from collections.abc import Iterator
from typing import Any

from apwb_paper.inference.settings import Inference
from apwb_paper.runs import Run
from apwb_paper.settings import Settings
from apwb_paper.tables.runs import rows
from apwb_paper.tables.settings import Tables


def _coarse_rows(
    settings: Settings, wave_speed: str, step_rule: str, pi: float, topic: str, **labels: Any
) -> Iterator[Run]:
    """Every case of both tables on one mesh, with one set of conventions."""
    own = settings.of(Tables)
    changed = settings.replace(
        conventions=settings.conventions.replace(wave_speed=wave_speed, step_rule=step_rule),
        tables=own.replace(ours=own.ours.replace(pi=pi)),
    )
    for run in rows(changed):
        if run.keys["cells"] == own.paper.meshes[0]:
            keys = run.keys | {"cells": settings.of(Inference).ours.cells}
            yield Run("ap-wb", keys, topic, run.labels | labels, may_fail=True)


def plan(settings: Settings) -> Iterator[Run]:
    pi = settings.of(Tables).ours.pi
    ladder = {
        "as printed": ("sound", "printed", math.pi),
        "step over max P′": ("sound", "safe", math.pi),
        "speed |u| + ρ": ("rho", "safe", math.pi),
        "speed at least ∂φ/∂x": ("authors", "safe", math.pi),
        "max P′ without ghosts": ("authors", "authors", math.pi),
        f"π = {pi}": ("authors", "authors", pi),
    }
    for added, conventions in ladder.items():
        yield from _coarse_rows(settings, *conventions, "ladder", added=added)
    for p in settings.of(Inference).ours.exponents:
        yield from _coarse_rows(settings, f"rho^{p} or phi_x", "authors", pi, "exponent", p=p)
