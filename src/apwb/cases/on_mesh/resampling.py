"""From a raster's cells to the mesh's, one axis at a time."""

import numpy as np

from apwb.io.raster import Raster
from apwb.physics.grid import Array, Axis, Grid, along, lying_along, midpoints

# Of a raster's cell. Edges closer than this are the same edge, written with few digits.
_SLACK = 1e-6


def on_mesh(raster: Raster, grid: Grid, conserving: bool = False) -> tuple[Array, Array | None]:
    """A value for each cell, and the share of each that has no data, or None if all have.

    A cell takes the raster's mean over it. Where the mesh is the finer, values are interpolated
    instead, unless their integral is to be conserved.
    """
    values, missing = filled(raster), raster.missing
    share = missing.astype(float) if missing.any() else None
    for k, axis in enumerate(grid.axes):
        faces = _in_raster_cells(raster, k, axis)
        if conserving or _is_coarser(faces):
            values = _averaged(values, k, faces, sloping=True)
        else:
            values = _interpolated(values, k, midpoints(faces) - 0.5)
        share = None if share is None else _averaged(share, k, faces)
    return values, share


def share_of_cells(raster: Raster, grid: Grid) -> Array:
    """The share of each cell on which the raster is 1, for one that holds only 0 and 1."""
    values = raster.values
    for k, axis in enumerate(grid.axes):
        values = _averaged(values, k, _in_raster_cells(raster, k, axis))
    return values


def subcells(raster: Raster, grid: Grid, interpolate: bool) -> tuple[Array, list[np.ndarray]]:
    """Values, and for each axis the indices of those that lie in each cell: (cells, per cell).

    They are the raster's own. Where the mesh is the finer, we may `interpolate` to each cell's
    faces, and to the point between them that is nearest to a centre of the raster.
    """
    values, indices = filled(raster), []
    for k, axis in enumerate(grid.axes):
        faces = _in_raster_cells(raster, k, axis)
        low, high = faces[:-1, None], faces[1:, None]
        if interpolate and not _is_coarser(faces):
            peaks = (np.floor((low + high) / 2) + 0.5).clip(low, high)
            values = _interpolated(values, k, np.hstack((low, peaks, high)).ravel() - 0.5)
            indices.append(np.arange(3 * axis.cells).reshape(-1, 3))
        else:
            first, last = low.astype(int), np.ceil(high).astype(int) - 1
            indices.append(np.minimum(first + np.arange((last - first).max() + 1), last))
    return values, indices


def filled(raster: Raster) -> Array:
    """The values, with the nearest one in the place of each that is missing."""
    missing = raster.missing
    if missing.all():
        raise ValueError(f"{raster.file} has no data anywhere in the domain")
    if not missing.any():
        return raster.values
    from scipy.ndimage import distance_transform_edt

    nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
    return raster.values[tuple(nearest)]


def _in_raster_cells(raster: Raster, k: int, axis: Axis) -> Array:
    """The mesh's faces, counted in the raster's cells from its edge."""
    ends = (np.array([axis.low, axis.high]) - raster.extent[k][0]) / raster.spacing[k]
    low, high = ends.clip(0, raster.cells[k])
    faces = np.linspace(low, high, axis.cells + 1)
    slack = _SLACK * min(1.0, faces[1] - faces[0])
    return np.where(np.abs(faces - faces.round()) < slack, faces.round(), faces)


def _is_coarser(faces: Array) -> bool:
    """Whether the mesh's cells are at least as wide as the raster's."""
    return bool(faces[1] - faces[0] > 1 - 1e-3)


def _averaged(values: Array, k: int, faces: Array, sloping: bool = False) -> Array:
    """Means between `faces`. If `sloping`, a cut cell has a limited slope, so planes stay plane."""
    cuts = np.union1d(faces, np.arange(np.ceil(faces[0]), faces[-1]))
    middles = midpoints(cuts)
    index = middles.astype(int)
    pieces = values[along(k, index)]
    if sloping and (faces % 1).any() and values.shape[-1 - k] > 2:
        jumps = np.diff(values, axis=-1 - k)
        inner = index.clip(1, values.shape[-1 - k] - 2)
        before, after = jumps[along(k, inner - 1)], jumps[along(k, inner)]
        slopes = np.minimum(before, after).clip(min=0) + np.maximum(before, after).clip(max=0)
        pieces += slopes * lying_along(k, middles - index - 0.5)
        if values.min() >= 0:  # the outermost cells borrow their slope, which could undershoot
            pieces = pieces.clip(min=0)
    # Measured from each cell's first piece, a level raster stays level to the last bit.
    starts = np.searchsorted(cuts, faces[:-1])
    first = pieces[along(k, starts)]
    pieces -= first[along(k, np.searchsorted(faces, middles) - 1)]
    pieces *= lying_along(k, np.diff(cuts))
    return first + np.add.reduceat(pieces, starts, axis=-1 - k) / lying_along(k, np.diff(faces))


def _interpolated(values: Array, k: int, places: Array) -> Array:
    """Linear between centres and, for half a cell, beyond them; but never to another sign."""
    count = values.shape[-1 - k]
    index = np.floor(places).astype(int).clip(0, max(count - 2, 0))
    low, high = values[along(k, index)], values[along(k, (index + 1).clip(max=count - 1))]
    result = low + (high - low) * lying_along(k, places - index)
    return result.clip(min=0) if values.min() >= 0 else result
