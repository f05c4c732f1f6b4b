"""The one table of variables: what each is called, its SI unit, and how it follows from the state.

Results, files, gauges, measurements and plots all work from it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import GAS, PAPER, WATER
from apwb.physics.grid import AXIS_NAMES, Array
from apwb.physics.model import velocity


@dataclass(frozen=True)
class Flow:
    """`flow[name]` is any variable that follows from the state at each place alone."""

    case: Case
    #: A snapshot or a gauge's reading, which has each of `STATE` as an attribute.
    state: Any
    bed: Any = None

    def __getitem__(self, name: str) -> Array:
        name = SYNONYMS.get(name, name)
        derive = VARIABLES[name].derive
        return derive(self) if derive else getattr(self.state, name)

    def scalar(self, name: str, direction: Array | None = None) -> Array:
        """A vector in a plane counts by its part along `direction`, or else by its size."""
        if self.case.ndim == 1 or not variable(name).is_vector:
            return self[name]
        return self.size(name) if direction is None else np.tensordot(direction, self[name], 1)

    def size(self, vector: str) -> Array:
        return np.abs(self[vector]) if self.case.ndim == 1 else np.hypot(*self[vector])


class Variable(NamedTuple):
    """`words` and `unit` are one text, or one for each vocabulary. Units are spelled as in CF."""

    words: str | Mapping[str, str]
    unit: str | Mapping[str, str]
    #: Its label in the paper's model, in LaTeX.
    symbol: str = ""
    derive: Callable[[Flow], Array] | None = None
    is_state: bool = False
    is_vector: bool = False


def _pressure(flow: Flow) -> Array:
    model = flow.case.model
    return (1.0 if flow.case.vocabulary == PAPER else model.k) * model.pressure(flow["rho"])


_MASS = {GAS: "kg m-2", WATER: "m2"}
VARIABLES = {
    "rho": Variable(
        {PAPER: "density", GAS: "density", WATER: "depth"},
        {GAS: "kg m-3", WATER: "m"},
        r"\rho",
        is_state=True,
    ),
    "q": Variable(
        {PAPER: "momentum", GAS: "mass flux", WATER: "discharge per width"},
        {GAS: "kg m-2 s-1", WATER: "m2 s-1"},
        "q",
        is_state=True,
        is_vector=True,
    ),
    # Derived from the state
    "velocity": Variable(
        "velocity", "m s-1", "u", lambda flow: velocity(flow["rho"], flow["q"]), is_vector=True
    ),
    "speed": Variable("speed", "m s-1", "|u|", lambda flow: flow.size("velocity")),
    "pressure": Variable("pressure", {GAS: "Pa"}, "P", _pressure),
    "surface": Variable("surface level", {WATER: "m"}, derive=lambda flow: flow.bed + flow["rho"]),
    "z": Variable(
        {GAS: "height", WATER: "bed level"},
        "m",
        derive=lambda flow: flow.bed + np.zeros_like(flow["rho"]),
    ),
    "vorticity": Variable("vorticity", "s-1", r"\partial_x v - \partial_y u"),
    # Coordinates and totals
    "t": Variable("time", "s"),
    "x": Variable("position", "m"),
    "steps": Variable("time steps taken", "1"),
    "mass": Variable("mass", _MASS),
    "free_energy": Variable("free energy", {GAS: "J m-2", WATER: "m4 s-2"}),
    "mass_in_left": Variable("net mass in through the left end", _MASS),
    "mass_in_right": Variable("net mass in through the right end", _MASS),
    "mass_in_source": Variable("net mass in from the source", _MASS),
    "mass_in_bottom": Variable("net mass in through the bottom side", _MASS),
    "mass_in_top": Variable("net mass in through the top side", _MASS),
    # A case's data. CF has no unit for Manning's s/m^⅓.
    "source": Variable("source", {GAS: "kg m-3 s-1", WATER: "m s-1"}),
    "linear": Variable("rate of linear friction", "s-1"),
    "darcy": Variable("Darcy's friction factor", "1"),
    "diameter": Variable("diameter", {GAS: "m"}),
}
#: The names that case files, measurements and plots use.
SYNONYMS = {"density": "rho", "depth": "rho", "flux": "q"}
SYNONYMS |= {"bed": "z", "height": "z", "level": "surface"}
#: What snapshots, gauges and files keep.
STATE = tuple(name for name, each in VARIABLES.items() if each.is_state)


def variable(name: str) -> Variable:
    return VARIABLES.get(SYNONYMS.get(name, name)) or Variable(name, {})


def describe(name: str, vocabulary: str) -> tuple[str, str | None]:
    """A variable's words and unit. The paper's model is scaled, so its unit is 1."""
    words, unit = (
        text if isinstance(text, str) else text.get(vocabulary) for text in variable(name)[:2]
    )
    return words or name, "1" if vocabulary == PAPER else unit


class Column(NamedTuple):
    """A variable of the state, or in a plane a vector's part, as tables and files keep it."""

    variable: str
    axis: int | None = None

    @property
    def name(self) -> str:
        return self.variable + ("" if self.axis is None else AXIS_NAMES[self.axis])

    def words(self, vocabulary: str) -> str:
        along = "" if self.axis is None else f" along {AXIS_NAMES[self.axis]}"
        return describe(self.variable, vocabulary)[0] + along

    def of(self, state: Any) -> Array:
        values = getattr(state, self.variable)
        return values if self.axis is None else values[self.axis]


def state_columns(ndim: int) -> list[Column]:
    """rho and q, or in a plane rho, qx and qy."""
    return [
        Column(name, axis)
        for name in STATE
        for axis in (range(ndim) if ndim > 1 and VARIABLES[name].is_vector else [None])
    ]


def as_columns(state: Any, ndim: int) -> dict[str, Array]:
    return {column.name: column.of(state) for column in state_columns(ndim)}


def from_columns(read: Callable[[str], Array], ndim: int) -> dict[str, Array]:
    """Each of `STATE`, given the way to read a column by its name."""
    state = {}
    for name in STATE:
        parts = [read(column.name) for column in state_columns(ndim) if column.variable == name]
        state[name] = np.stack(parts) if len(parts) > 1 else parts[0]
    return state
