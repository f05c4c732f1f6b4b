"""What a panel can show, from a snapshot or from a gauge's reading."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import PAPER, WATER
from apwb.cases.sampling import initial_state
from apwb.cases.variables import Flow, describe, variable
from apwb.errors import CaseError
from apwb.physics.ends import sides
from apwb.physics.ghosts import inside, layer
from apwb.physics.grid import Array
from apwb.physics.model import Fluid
from apwb.plotting.labels import axis_label
from apwb.result import Result

#: The name of a quantity, or a list with one for each panel.
Show: TypeAlias = str | Iterable[str] | None

_OF_MOTION = ("flux", "velocity", "speed")
_WITH_A_DATUM = ("surface", "bed", "change")
_SYNONYMS = {"q": "flux", "momentum": "flux", "discharge": "flux", "u": "velocity"}
_SYNONYMS |= {"level": "surface", "ground": "bed", "h": "depth", "p": "pressure"}
#: Below this share of the largest density, a cell is drawn as empty.
_EMPTY = 1e-6


class Quantity(NamedTuple):
    """A name, an axis label, the values given a state, and the bed below a water surface."""

    name: str
    label: str
    of: Callable[[Any], Array]
    bed: Array | None = None


def named(case: Case, show: Show) -> list[str]:
    """The names in `show`, checked and in their usual spelling. By default, the model's first."""
    water = case.vocabulary == WATER
    choices = ["surface", "depth", "bed"] if water else ["density", "pressure"]
    choices += ["departure", "change", *_OF_MOTION, *["vorticity"] * (case.grid.ndim == 2)]
    synonyms = _SYNONYMS | {"rho": "depth" if water else "density"}
    show = choices[0] if show is None else show
    spelled = [
        str(name).strip().lower() for name in (show.split(",") if isinstance(show, str) else show)
    ]
    names = [synonyms.get(name, name) for name in spelled]
    for name in names or [""]:
        if name not in choices:
            raise CaseError(f"show: this case has {', '.join(choices)}, not {name[:60]!r}")
    if "departure" in names and case.interaction is not None:
        raise CaseError("show: with an interaction the state of rest is not known; try `change`")
    return names


def panel_names(case: Case, show: Show) -> list[str]:
    """The panels of curves. A list names all; one name takes its like's place in the usual two."""
    names = named(case, show)
    if len(names) > 1 or not isinstance(show, str | None):
        return names
    return [*named(case, None), *names] if names[0] in _OF_MOTION else [*names, "flux"]


def quantity(name: str, result: Result, direction: Array | None = None) -> Quantity:
    """One of a whole snapshot. In two dimensions, vectors count along `direction`, if given."""
    case = result.case
    density = describe("rho", case.vocabulary)[0]
    match name:
        case "departure":
            rest = _nearest_rest(result)
            words = r"\rho - \rho_\mathrm{rest}", f"{density} − {density} at rest"
            return Quantity(name, _label(case, *words, "rho"), lambda state: state.rho - rest)
        case "change":
            origin = result.origin
            first = origin.rho if origin else inside(initial_state(case, case.grid).rho)
            return pointwise(name, case, first)
        case "vorticity":
            label = _label(case, variable(name).symbol, name, name)
            return Quantity(name, label, lambda state: _curl(case, state))
    return pointwise(name, case, result.z if name in ("surface", "bed") else None, direction)


def pointwise(
    name: str, case: Case, datum: Array | None = None, direction: Array | None = None
) -> Quantity:
    """One that needs no neighbours. `datum` is the bed, or where a change began."""
    if name in ("departure", "vorticity") or (datum is None and name in _WITH_A_DATUM):
        raise CaseError(f"show: {name} cannot be found from one place alone")
    if name == "change":
        words = f"change of {describe('rho', case.vocabulary)[0]}"
        label = _label(case, r"\rho - \rho_\mathrm{start}", words, "rho")
        return Quantity(name, label, lambda state: state.rho - datum)
    signed = case.ndim == 1 or direction is not None
    shown = "speed" if name == "velocity" and not signed else name
    symbol, words = variable(shown).symbol, describe(shown, case.vocabulary)[0]
    if variable(shown).is_vector:
        symbol = symbol if signed else f"|{symbol}|"
        words += "\nalong the line" * (direction is not None)

    def of(state: Any) -> Array:
        values = Flow(case, state, datum).scalar(shown, direction)
        return _where_filled(state, values) if shown in ("velocity", "speed") else values

    label = _label(case, symbol, words, shown)
    return Quantity(name, label, of, datum if name == "surface" else None)


def is_filled(rho: Array) -> np.ndarray:
    return rho > _EMPTY * rho.max()


def without_solids(result: Result, values: Array) -> Array:
    return values if result.solid is None else np.where(result.solid, np.nan, values)


def _label(case: Case, symbol: str, words: str, like: str) -> str:
    return axis_label(case, f"${symbol}$" if case.vocabulary == PAPER else words, like)


def _where_filled(state: Any, values: Array) -> Array:
    return np.where(is_filled(state.rho), values, np.nan)


def _curl(case: Case, state: Any) -> Array:
    u = _where_filled(state, Flow(case, state)["velocity"])
    return np.gradient(u[1], case.grid.dx, axis=1) - np.gradient(u[0], case.grid.dy, axis=0)


def _nearest_rest(result: Result) -> Array:
    """The state of rest that a fixed end holds, or else that at the initial data's median level."""
    case, model = result.case, result.case.model
    start = initial_state(case, case.grid)
    rho, phi = start.rho.copy(), np.broadcast_to(start.phi, start.rho.shape)
    if result.origin:
        inside(rho)[...] = result.origin.rho
    counted = np.zeros(rho.shape, dtype=bool)
    for side, kind in zip(sides(case.grid.ndim), case.boundary_names, strict=True):
        if kind == "fixed":
            layer(counted, side)[...] = layer(rho, side) > 0
    if not counted.any():
        inside(counted)[...] = inside(rho) > 0
    if not counted.any():
        return inside(rho)
    rho, phi_there = rho[counted], phi[counted]
    power, top = model.gamma - 1, rho.max()
    log_share = np.log(rho) - np.log(top)
    enthalpy = model.gamma * np.expm1(power * log_share) / power if power else log_share
    cell = np.argsort(model.k * top**power * enthalpy - phi_there)[len(rho) // 2]
    in_units_of_that_cell = Fluid(model.k * rho[cell] ** power, model.gamma)
    return rho[cell] * in_units_of_that_cell.equilibrium(inside(phi) - phi_there[cell])
