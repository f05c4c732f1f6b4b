"""From the values that a case gives on a side to the End that a scheme is told."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from apwb.cases.fields import Field
from apwb.cases.formulas import parse_formula
from apwb.cases.functions import needed_parameters
from apwb.cases.keys import blaming
from apwb.cases.on_mesh.forcing import Region, at_centres, checked, dependence, in_time, over_cells
from apwb.cases.on_mesh.sampler import Sampler
from apwb.cases.on_mesh.state import InitialState
from apwb.physics.ends import End, Side
from apwb.physics.forcing import Forcing, Source, total
from apwb.physics.ghosts import beside_faces, layer
from apwb.physics.grid import Array
from apwb.physics.model import Equations


class DrivenSide:
    """One side of the mesh, which turns the values given there into forcings."""

    def __init__(self, sampler: Sampler, side: Side, state: InitialState, model: Equations) -> None:
        self._sampler, self._side, self._model = sampler, side, model
        self._key, grid = f"boundary: {side.name} end", sampler.grid
        axis, others = grid.axes[side.axis], [k for k in range(grid.ndim) if k != side.axis]
        self._position = axis.high if side.high else axis.low
        self._region = Region(
            tuple(grid.names[k] for k in others),
            tuple(grid.axes[k] for k in others),
            {**sampler.constants, grid.names[side.axis]: self._position},
        )
        z = beside_faces(state.terrain, side.axis)
        self._z_of_cells = layer(z, side, 1)
        self._z_of_faces = (layer(z, side) + self._z_of_cells) / 2
        self._initial = layer(beside_faces(state.rho, side.axis), side, 1)
        self._open = np.ones(self._region.shape)
        if state.solid is not None:
            self._open = layer((~state.solid).astype(float), side)

    def end(self, given: Mapping[str, Any], states: Sequence[str]) -> End:
        """`states` are the model's keys for ρ. A bare `wave` is the first of them."""
        if not self._open.any():
            self._sampler.warn(self._key, ["every cell along it is solid, so it has no effect"])
        if "wave" in given:
            wave = given["wave"]
            ((name, field),) = wave.items() if isinstance(wave, dict) else [(states[0], wave)]
            density = self._density(f"{self._key}: wave", name, field, self._z_of_cells)
            self._check_start(density, name)
            if name == "level" and np.ptp(self._z_of_cells) and self._initial.any():
                level = self._given(f"{self._key}: wave", name, field)
                density = density._replace(at=_one_tide(level, self._z_of_cells, self._initial))
            return End("wave", density=density)
        flux = self._flux(given) if given.keys() & {"flux", "discharge"} else None
        for name in given.keys() & {*states}:
            key = f"{self._key}: {name}"
            return End("driven", flux, self._density(key, name, given[name], self._z_of_faces))
        return End("driven", flux)

    def _flux(self, given: Mapping[str, Any]) -> Forcing:
        """Each face has the mean over its width, so a narrow inlet brings the same on any mesh."""
        sampler, region = self._sampler, self._region
        name = "flux" if "flux" in given else "discharge"
        key, shares = f"{self._key}: {name}", self._open
        if "between" in given:
            axis = region.axes[0]
            shares = shares * np.diff(axis.faces.clip(*given["between"])) / axis.width
        with blaming(key):
            if name == "discharge":
                width = shares.sum() * region.axes[0].width if region.axes else given["width"]
                if not width:
                    raise ValueError("every cell that it would enter is solid")
                shares = shares * self._side.inward / width
            field = self._of_the_side(given[name])
            if name == "flux" and self._varies_along(field):
                terms = over_cells(sampler, key, field, region)
            else:
                terms = [Source(np.ones(()), in_time(sampler, key, field, region.known))]
        if len(terms) == 1 and terms[0].pattern.ndim == 0 and (shares == 1).all():
            return self._checked(terms[0].rate, key)
        return self._checked(total([Source(p * shares, rate) for p, rate in terms]), key)

    def _given(self, key: str, name: str, field: Field) -> Forcing:
        with blaming(key):
            field = self._of_the_side(field)
            if self._varies_along(field):
                given = at_centres(field, self._region)
            else:
                given = in_time(self._sampler, key, field, self._region.known)
        return self._checked(given, key, -np.inf if name == "level" else 0.0)

    def _density(self, key: str, name: str, field: Field, z: Array) -> Forcing:
        given = self._given(key, name, field)
        if name == "level":
            return _depth_below(given, z)
        if name == "pressure":
            return self._checked(_density_at(given, self._model), key)
        return given

    def _of_the_side(self, field: Field) -> Field:
        """A function of (x, y, t) as one of the place along the side, and t."""
        if not (callable(field) and self._region.axes and len(needed_parameters(field)) == 3):
            return field
        function, position = field, self._position
        if self._side.axis == 0:
            return lambda y, t: function(position + 0 * y, y, t)
        return lambda x, t: function(x, position + 0 * x, t)

    def _varies_along(self, field: Field) -> bool:
        names = self._region.names
        if isinstance(field, str):
            return not parse_formula(field).variables.isdisjoint(names)
        if not (names and callable(field)):
            return False
        of_place, of_time = dependence(field, names)
        return of_place and (of_time or needed_parameters(field) == list(names))

    def _checked(self, forcing: Forcing, key: str, lowest: float = -np.inf) -> Forcing:
        def place(cell: int) -> str:
            return f"{self._region.names[0]} = {self._region.axes[0].centres[cell]:.12g}"

        return checked(forcing, key, self._sampler, lowest, place)

    def _check_start(self, density: Forcing, name: str) -> None:
        """A record of heights above still water is easily taken for one of levels."""
        initial = self._initial * self._open
        start = density.at(np.zeros(1) + self._sampler.span[0])[0] * self._open
        if not self._sampler.span[0] and start.sum() < 0.5 * initial.sum():
            doubt = (
                "it starts far below the initial state, and will drain the domain. It is the "
                f"{name} itself, not its rise; add the {name} at rest, to a file as `offset`"
            )
            self._sampler.warn(f"{self._key}: wave", [doubt])


def check_outlets(sampler: Sampler) -> None:
    """Terrain that was clipped to a catchment has no data along its sides, and so no way out."""
    outlets = [side for side, end in sampler.ends.items() if end.kind == "outflow"]
    solid = sampler.solid
    if outlets and solid is not None and all(layer(solid, side).all() for side in outlets):
        doubt = (
            "nothing can leave by `outflow`, because every cell along those sides is solid. "
            "Choose a `domain` whose side cuts across the outlet"
        )
        sampler.warn("boundary", [doubt])


def _depth_below(level: Forcing, z: Array) -> Forcing:
    def excess(times: Array) -> Array:
        levels = level.at(times)
        return (levels[:, None] if levels.ndim == z.ndim else levels) - z

    def switches(times: Array) -> Array:
        return np.column_stack(
            (level.switches(times), excess(times).reshape(len(times), -1).max(1))
        )

    return level._replace(at=lambda t: np.maximum(excess(t), 0.0), switches=switches)


def _one_tide(level: Forcing, z: Array, depth: Array) -> Callable[[Array], Array]:
    """The depths of waves that would all, against a wall, pile up to the deepest cell's level.

    A simple wave piles up higher where it is shallow. If each cell had its own, the difference
    would drive a jet along the shore.
    """
    deepest, top = np.argmax(depth), depth.max()
    still = np.where(depth > 0, z + depth, z[deepest] + top)

    def at(times: Array) -> Array:
        # √depth piles up by twice the wave's rise in it, which stops where nothing is left.
        rise = np.maximum(level.at(times).reshape(len(times), -1) - still, -0.75 * top)
        piled = 4 * rise / (1 + np.sqrt(top / (top + rise)))
        held = np.maximum(np.where(depth > 0, depth, still - z) + piled, 0)
        return (held + depth + 2 * np.sqrt(held * depth)) / 4

    return at


def _density_at(pressure: Forcing, model: Equations) -> Forcing:
    def at(times: Array) -> Array:
        with np.errstate(over="ignore"):
            return (pressure.at(times) / model.k) ** (1 / model.gamma)

    return pressure._replace(at=at)
