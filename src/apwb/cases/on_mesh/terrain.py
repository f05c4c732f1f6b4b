"""The terrain on the mesh, its solid cells, and the gravity that it makes."""

import numpy as np

from apwb.cases.fields import Field, extended, is_tabulated
from apwb.cases.keys import blaming
from apwb.cases.on_mesh.resampling import on_mesh, share_of_cells
from apwb.cases.on_mesh.sampler import Sampler, compact, is_uniform, spread
from apwb.cases.rasters import Window
from apwb.errors import CaseError
from apwb.io.raster import Raster
from apwb.physics.ghosts import beside_faces, inside, layer, solid_faces
from apwb.physics.grid import Array, Mask, along, differences


def sample_terrain(sampler: Sampler, key: str, given: Field, solid: Field | None) -> Array:
    """The `potential`, `height` or `bed`, ghosts included. The sampler learns it and the solids."""
    closed: Mask | None = None
    if isinstance(given, Window):
        sampler.note(key, given)
        with blaming(key):
            values, missing = on_mesh(given.adjusted, sampler.grid)
        values = extended(values)
        if missing is not None and (gaps := missing >= 0.5).any():
            sampler.solid = closed = gaps
            sampler.warn(key, [f"{given.file} has no data in {gaps.sum()} cells, which are solid"])
    else:
        values = sampler.sample(key, given)
    sampler.known[key] = values
    if solid is not None:
        drawn = _solid_cells(sampler, solid)
        closed = drawn if closed is None else closed | drawn
    if closed is not None and closed.any():
        if closed.all():
            raise CaseError("solid: every cell is solid; it must be 0 where the flow may go")
        sampler.solid = closed
        if not np.isfinite(compact(values)).all():  # it need not be defined in a solid
            values = np.where(np.isfinite(values), values, sampler.outside_solids(values))
    if not is_uniform(values):
        values = values.copy()
        for side, end in sampler.ends.items():
            if end.kind == "wall":
                layer(values, side)[...] = layer(values, side, 1)
    sampler.require(np.abs(compact(values)) < 1e200, f"{key}: not finite, or beyond 1e200,")
    sampler.known[key] = values = spread(values, values.shape)
    return values


def as_outline(window: Window) -> Raster:
    """A raster of solids as 1 and 0. Where it has no data, nothing was drawn, so 0."""
    raster = window.adjusted
    return Raster(raster.file, raster.extent, (np.nan_to_num(raster.values) != 0).astype(float))


def _solid_cells(sampler: Sampler, solid: Field) -> Mask:
    if isinstance(solid, Window):
        if (solid.values == 0).any():  # it has its own 0, so no data does not stand for that
            sampler.sample("solid", solid)
        return share_of_cells(as_outline(solid), sampler.grid) >= 0.5
    values = inside(sampler.sample("solid", solid))
    if np.isnan(values).any():
        raise CaseError(f"solid: not a number at {sampler.grid.place(np.argmax(np.isnan(values)))}")
    return values != 0


def face_rises(sampler: Sampler, key: str, given: Field, phi: Array) -> tuple[Array, ...]:
    """The rise of φ across the faces of each axis. None acts on a wall, or on a solid."""
    grid, rises = sampler.grid, []
    for k in range(grid.ndim):
        if is_uniform(phi):
            rises.append(spread(np.zeros(()), grid.face_shape(k)))
            continue
        rise = differences(beside_faces(phi, k), k)
        if sampler.solid is not None:
            rise[solid_faces(sampler.solid, k, sampler.periodic[k])] = 0.0
        if sampler.periodic[k]:
            faces = rise.swapaxes(0, -1 - k)
            _require_smooth_seam(sampler, key, k, faces, is_tabulated(given), phi)
            faces[0] = faces[-1] = 0.5 * (faces[0] + faces[-1])
        rises.append(rise)
    return tuple(rises)


def _require_smooth_seam(
    sampler: Sampler, key: str, k: int, rises: Array, tabulated: bool, phi: Array
) -> None:
    """`rises` has axis `k` first."""
    mismatch = abs(rises[0] - rises[-1])
    if not np.count_nonzero(mismatch > 1e-3 * abs(rises[0])):  # enough, and needs no search
        return
    allowed = 1e-3 * np.abs(rises).max() + 1e-12 * np.abs(phi).max()
    if tabulated:  # its ghosts are extrapolated, so its seam may be as kinked as its inside is
        allowed += 2.5 * np.abs(np.diff(rises[1:-1], axis=0)).max(initial=0.0)
    if mismatch.max() > allowed:
        terrain = beside_faces(np.asarray(sampler.variable(key)), k)
        slopes = differences(terrain, k) / sampler.grid.spacing[k]
        low, high = (slopes[along(k, end)].flat[np.argmax(mismatch)] for end in (0, -1))
        first, last = (side.name for side in sampler.ends if side.axis == k)
        raise CaseError(
            f"{key}: a periodic boundary needs periodic gravity, but the slope is {low:.4g} "
            f"at the {first} end and {high:.4g} at the {last}"
        )
