"""What a panel can show, made from ρ and q."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from apwb.cases.case import Case
from apwb.cases.keys import GAS, PAPER, WATER
from apwb.cases.sampling import initial_state
from apwb.cases.units import describe
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.physics.model import Fluid, velocity
from apwb.result import Result

_CHOICES = {
    PAPER: ("density", "pressure", "departure", "change", "flux", "velocity"),
    GAS: ("density", "pressure", "departure", "change", "flux", "velocity"),
    WATER: ("surface", "depth", "departure", "change", "flux", "velocity"),
}
_SYNONYMS = {"q": "flux", "momentum": "flux", "discharge": "flux", "u": "velocity"}
_SYNONYMS |= {"level": "surface", "h": "depth", "p": "pressure"}
#: Below this share of the largest density, a cell is drawn as empty.
_EMPTY = 1e-6


class Quantity(NamedTuple):
    """An axis label, the values given ρ and q, and the bed to draw below a water surface."""

    label: str
    of: Callable[[Array, Array], Array]
    bed: Array | None = None

    def against_x(self, rho: Array, q: Array) -> Array:
        """The values. A surface comes down to the bed at a front, and is left out beyond it."""
        values = self.of(rho, q)
        if self.bed is None:
            return values
        wet = np.pad(np.where(_is_filled(rho), values, np.nan), 1, constant_values=np.nan)
        at_a_front = np.fmax(wet[:-2], wet[2:]) > self.bed
        return np.where(at_a_front, values, wet[1:-1])


def quantities(record: Result, show: str | Iterable[str] | None) -> list[Quantity]:
    return [_quantity(name, record) for name in panel_names(record.case, show)]


def panel_names(case: Case, show: str | Iterable[str] | None) -> list[str]:
    """A list names every panel. One name takes the place of its like among the usual two."""
    choices = _CHOICES[case.vocabulary]
    synonyms = _SYNONYMS | {"rho": "depth" if case.vocabulary == WATER else "density"}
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
    if isinstance(show, str) and len(names) == 1:
        return [choices[0], *names] if names[0] in ("flux", "velocity") else [*names, "flux"]
    return names


def axis_label(case: Case, text: str, quantity: str) -> str:
    return f"{text} ({unit})" if (unit := _unit(case, quantity)) else text


def value_label(case: Case, quantity: str, value: float) -> str:
    """As in `t = 60 s`."""
    return f"{quantity} = {value:.7g} {_unit(case, quantity)}".strip()


def _unit(case: Case, quantity: str) -> str:
    if case.vocabulary == PAPER or case.interaction is not None:  # such cases are mostly scaled
        return ""
    unit = describe(quantity, case.vocabulary)[1] or ""
    return re.sub(r"-?\d", lambda power: power[0].translate(str.maketrans("-123", "⁻¹²³")), unit)


def _quantity(name: str, record: Result) -> Quantity:
    case, model = record.case, record.case.model

    def label(symbol: str, words: str, like: str) -> str:
        return axis_label(case, f"${symbol}$" if case.vocabulary == PAPER else words, like)

    density, flux = (describe(each, case.vocabulary)[0] for each in ("rho", "q"))
    match name:
        case "flux":
            return Quantity(label("q", flux, "q"), lambda rho, q: q)
        case "velocity":
            return Quantity(label("u", name, name), _velocity_where_filled)
        case "pressure":
            kappa = 1.0 if case.vocabulary == PAPER else model.k
            return Quantity(label("P", name, name), lambda rho, q: kappa * model.pressure(rho))
        case "surface":
            bed = record.z
            return Quantity(label("", "surface level", "z"), lambda rho, q: bed + rho, bed)
        case "departure":
            rest = _nearest_rest(record)
            words = label(r"\rho - \rho_\mathrm{rest}", f"{density} − {density} at rest", "rho")
            return Quantity(words, lambda rho, q: rho - rest)
        case "change":
            first = (
                initial_state(case, case.grid).rho[1:-1]
                if record.origin is None
                else record.origin.rho
            )
            words = label(r"\rho - \rho_\mathrm{start}", f"change of {density}", "rho")
            return Quantity(words, lambda rho, q: rho - first)
    return Quantity(label(r"\rho", density, "rho"), lambda rho, q: rho)


def _is_filled(rho: Array) -> np.ndarray:
    return rho > _EMPTY * rho.max()


def _velocity_where_filled(rho: Array, q: Array) -> Array:
    return np.where(_is_filled(rho), velocity(rho, q), np.nan)


def _nearest_rest(record: Result) -> Array:
    """The state of rest that a fixed end holds, or else that at the initial data's median level."""
    case, model = record.case, record.case.model
    _, phi, rho, *_ = initial_state(case, case.grid)
    if record.origin:
        rho[1:-1] = record.origin.rho
    held = [end for end in (0, -1) if case.boundary[end] == "fixed" and rho[end] > 0]
    cells = np.array(held) if held else 1 + np.flatnonzero(rho[1:-1])
    if not cells.size:
        return rho[1:-1]
    power, top = model.gamma - 1, rho[cells].max()
    log_share = np.log(rho[cells]) - np.log(top)
    enthalpy = model.gamma * np.expm1(power * log_share) / power if power else log_share
    level = model.k * top**power * enthalpy - phi[cells]
    cell = cells[np.argsort(level)[len(cells) // 2]]
    in_units_of_that_cell = Fluid(model.k * rho[cell] ** power, model.gamma)
    return rho[cell] * in_units_of_that_cell.equilibrium(phi[1:-1] - phi[cell])
