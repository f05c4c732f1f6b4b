"""Barriers thinner than a cell, such as a levee: kept as a crest on a face, or reported."""

from collections.abc import Iterator

import numpy as np

from apwb.cases.fields import Field
from apwb.cases.on_mesh.sampler import Sampler, highest_along, highest_around
from apwb.cases.on_mesh.survey import Survey, surveyed
from apwb.physics.ends import Side
from apwb.physics.ghosts import beside_faces, inside, layer, solid_faces
from apwb.physics.grid import Array, along


def terrain_crests(sampler: Sampler, key: str, given: Field, z: Array) -> tuple[Array, ...] | None:
    """How far a barrier on each face stands above the higher of its two cells, or None."""
    survey = surveyed(sampler, given)
    if survey is None:
        return None
    smooth = _smooth_summit(inside(z)) + 1e-12 * np.abs(z).max()
    crests = _crests(sampler, survey, z, smooth)
    if sampler.grid.ndim == 2:
        sampler.warn(key, _heights_lost(sampler, survey, z, crests, smooth))
    return crests if any(each.any() for each in crests) else None


def check_thin_solids(sampler: Sampler, given: Field) -> None:
    """Warn of a wall or a house that falls between the cells' centres."""
    survey = surveyed(sampler, given, of_solids=True)
    if survey is None:
        return
    solid = np.zeros(sampler.grid.shape) if sampler.solid is None else sampler.solid.astype(float)
    lost = survey.top > highest_around(solid)
    walls = _crests(sampler, survey, np.pad(solid, 1, mode="edge"), np.zeros_like(solid))
    for k, wall in enumerate(walls):
        lost |= wall[along(k, slice(1, None))] > 0
    if lost.any():
        doubt = (
            f"a part thinner than a cell is lost near {sampler.grid.place(np.argmax(lost))}, and "
            "the flow passes through it; make it wider, or use more cells"
        )
        sampler.warn("solid", [doubt])


def _crests(sampler: Sampler, survey: Survey, z: Array, smooth: Array) -> tuple[Array, ...]:
    grid, crests = sampler.grid, []
    for k, axis in enumerate(grid.axes):
        # Heights are taken from each cell's own, as a periodic terrain may be tilted.
        above = [survey.ways_out[Side(k, high)] - inside(z)[..., None] for high in (True, False)]
        step = np.diff(beside_faces(z, k), axis=-1 - k)[along(k, slice(1, None))][..., None]
        beyond = np.roll(above[1], -1, axis=-2 - k) + step
        excess = (np.maximum(above[0], beyond) - step.clip(min=0)).min(axis=-1)
        excess[excess <= np.minimum(smooth, np.roll(smooth, -1, axis=-1 - k))] = 0.0
        if not sampler.periodic[k]:
            layer(excess, Side(k, True))[...] = 0.0
        crest = excess[along(k, np.arange(-1, axis.cells))]
        if sampler.solid is not None:
            crest[solid_faces(sampler.solid, k, sampler.periodic[k])] = 0.0
        crests.append(crest)
    return tuple(crests)


def _smooth_summit(z: Array) -> Array:
    """How far a summit may rise above a cell, by the curvature that its neighbours confirm."""
    room = np.zeros_like(z)
    for axis in range(z.ndim):
        if z.shape[axis] > 2:
            index = np.arange(-1, z.shape[axis] - 1)
            bends = np.diff(z, 2, axis=axis).take(index, axis, mode="clip")
            room += (-highest_along(bends, axis)).clip(min=0) / 2
    if z.ndim == 2:  # a saddle has its ridge on the diagonal
        twist = np.gradient(np.gradient(z, axis=0), axis=1)
        room += np.maximum(-highest_around(twist), -highest_around(-twist)).clip(min=0) / 2
    return room


def _heights_lost(
    sampler: Sampler, survey: Survey, z: Array, crests: tuple[Array, ...], smooth: Array
) -> Iterator[str]:
    """Report what stands clear of the cells around it, and of their crests."""
    kept = inside(z).copy()
    for k, crest in enumerate(crests):
        beside = beside_faces(z, k)
        tops = np.maximum(beside[along(k, slice(-1))], beside[along(k, slice(1, None))]) + crest
        kept = np.maximum(kept, tops[along(k, slice(1, None))])
    highest, lowest = inside(highest_around(z)), -inside(highest_around(-z))
    lost = survey.top - np.maximum(highest_around(kept), highest)
    clear = lost > np.maximum((highest - lowest) / 2 + smooth, 1e-3 * np.ptp(z))
    if sampler.solid is not None:
        clear &= ~sampler.solid
    if clear.any():
        worst = np.argmax(np.where(clear, lost, 0))
        yield (
            f"features thinner than a cell lose height in {clear.sum()} of the cells, the most "
            f"being {lost.flat[worst]:.3g} near {sampler.grid.place(worst)}; use more cells if "
            "they matter"
        )
