"""The initial state on the mesh: the ghosts filled, and the values checked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apwb.cases.fields import Field, is_tabulated
from apwb.cases.on_mesh.sampler import Sampler, compact, is_uniform, spread
from apwb.physics.ghosts import fill, layer
from apwb.physics.grid import Array, Mask
from apwb.physics.model import Equations


class InitialState(NamedTuple):
    """Values at the centres, ghosts included; and the solid cells, without."""

    terrain: Array
    phi: Array
    rho: Array
    q: Array
    solid: Mask | None


def sample_density(sampler: Sampler, key: str, given: Field) -> Array:
    rho = sampler.sample(key, given)
    if is_tabulated(given) and getattr(given, "shape", None) != rho.shape:
        rho = rho.copy()
        for side in sampler.ends:  # our own extension must not make a vacuum
            ghosts = layer(rho, side)
            ghosts[...] = np.where(ghosts > 0, ghosts, layer(rho, side, 1))
    return rho


def settled(sampler: Sampler, values: Array, normal: int | None = None) -> Array:
    """A density or a velocity with nothing in the solid cells, and the ghosts that the ends ask."""
    values = sampler.outside_solids(values)
    if not (is_uniform(values) and (normal is None or values.flat[0] == 0)):
        values = values.copy()
        fill(values, sampler.ends, normal=normal)
    return spread(values, values.shape)


@np.errstate(all="ignore")
def momentum(
    sampler: Sampler, key: str, rho: Array, velocity: Sequence[Field], model: Equations
) -> Array:
    """ρu, once it is sure that a scheme could start from it. `key` is the density's."""
    shape, rho, parts = rho.shape, compact(rho), []
    sampler.require(np.isfinite(rho), f"{key}: not finite")
    sampler.require(rho >= 0.0, f"{key}: negative")
    sampler.require(np.isfinite(model.pressure(rho)), f"{key}: ρ^γ overflows")
    for axis, given in enumerate(velocity):
        u = compact(settled(sampler, sampler.sample("velocity", given), normal=axis))
        sampler.require(np.isfinite(u), "velocity: not finite")
        parts.append(rho * u if np.count_nonzero(u) else np.zeros([1] * len(shape)))
        sampler.require(np.isfinite(parts[-1] * u), "velocity: ρu² overflows")
    if len(parts) == 1:
        return spread(parts[0], shape)
    return spread(np.stack(np.broadcast_arrays(*parts)), (len(parts), *shape))
