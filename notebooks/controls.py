"""What notebooks 1 to 5 share: their sliders and menus, and a run that survives a breakdown."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import Dropdown, SelectionSlider

import apwb

_WHOLE_LABEL = {"description_width": "initial"}
#: The most cells × steps of one run, unless a notebook says otherwise. It takes about five seconds.
MOST_WORK = 1e9


def slider(label: str, values: Sequence[float], start: float) -> SelectionSlider:
    return SelectionSlider(
        options=[(f"{value:g}", value) for value in values],
        value=start,
        description=label,
        continuous_update=False,
        style=_WHOLE_LABEL,
    )


def menu(label: str, *options: object) -> Dropdown:
    """It starts at the first option."""
    return Dropdown(options=options, description=label, style=_WHOLE_LABEL)


def schemes() -> Dropdown:
    return menu("scheme", "ap-wb", "ap-wb-repaired")


def conventions() -> dict[str, Dropdown]:
    """Menus for the two keys of a case that docs/method.md explains under "Conventions"."""
    return {
        "wave_speed": menu("wave speed", "authors", "sound", "rho"),
        "step_rule": menu("step rule", "authors", "first-limit", "printed", "safe"),
    }


def non_wb_speeds() -> Dropdown:
    return menu("non-wb's wave speed", "sound", "authors", "rho")


class State(NamedTuple):
    """Where a run ended. A breakdown leaves only `rho`; the rest is NaN, which a plot omits."""

    x: np.ndarray
    rho: np.ndarray
    q: np.ndarray


class _TooLongError(Exception):
    """Carries the number of steps that the run would take."""


class _Forecast(apwb.Observer):
    def __init__(self, t_end: float, most_steps: float) -> None:
        self._t_end, self._most_steps = t_end, most_steps

    def patience(self, now: apwb.Moment) -> int:
        return max(1, 100 * now.steps)

    def on_step(self, now: apwb.Moment) -> None:
        if (steps := now.steps * self._t_end / now.t) > self._most_steps:
            raise _TooLongError(steps)


def run(case: apwb.Case, scheme: str, most_work: float = MOST_WORK) -> State:
    """`apwb.solve`, without its warnings. If the run breaks down or is too long, a line says so."""
    x = case.grid.x
    name, missing = f"{scheme} on {x.size} cells", np.full(x.size, np.nan)
    forecast = _Forecast(case.t_end, most_work / x.size)
    try:
        with warnings.catch_warnings(action="ignore", category=apwb.SolverWarning):
            solution = apwb.solve(case, scheme, history=False, observers=[forecast])
    except apwb.SolverError as error:
        print(f"{name} broke down at t = {error.t:.2g}.")
        return State(x, error.rho, missing)
    except _TooLongError as error:
        print(f"{name} is left out, as its {error.args[0]:.1e} steps would be slow.")
        return State(x, missing, missing)
    return State(x, solution.rho, solution.q)


def panels(figure: int, *quantities: str) -> Any:
    """A row of axes, lettered as in that figure of the paper, with one quantity on each."""
    size = (9.6, 2.9)
    _, axes = plt.subplots(1, len(quantities), figsize=size, dpi=90, layout="constrained")
    for panel, letter, quantity in zip(axes, "ABC", quantities, strict=False):
        panel.set(xlabel="$x$", ylabel=quantity)
        panel.set_title(f"Fig. {figure}{letter}", loc="right", fontsize="medium")
        panel.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    return axes


def show() -> None:
    """Show the current figure, under one legend for all its panels."""
    figure = plt.gcf()
    curves = {str(line.get_label()): line for panel in figure.axes for line in panel.lines}
    figure.legend(curves.values(), curves, loc="outside upper center", ncols=5, frameon=False)
    plt.show()
