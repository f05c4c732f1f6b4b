"""Ghost cells: the layers round the mesh through which a scheme sees the ends.

A periodic end's ghosts copy the far side, and a wall's mirror the cells inside. A fixed end's keep
their initial values. At every other end they repeat the end cell.
"""

from typing import NamedTuple

import numpy as np

from apwb.physics.ends import Ends, Side, periodic_axes
from apwb.physics.grid import Array, Mask, along, lying_along


def inside(array: Array, width: int = 1) -> Array:
    """A view without the ghosts. A vector in two dimensions keeps its leading axis."""
    cells = slice(width, -width or None)
    return array[cells] if array.ndim == 1 else array[..., cells, cells]


def beside_faces(array: Array, axis: int) -> Array:
    """A view with the one layer of ghosts along `axis` alone: the cells beside its faces."""
    return array if array.ndim == 1 else array[along(1 - axis, slice(1, -1))]


def layer(array: np.ndarray, side: Side, depth: int = 0) -> np.ndarray:
    """A view of the outermost layer on a side, or of the one that lies `depth` further in."""
    return array[along(side.axis, -1 - depth if side.high else depth)]


def fill(array: Array, ends: Ends, width: int = 1, normal: int | None = None) -> None:
    """Set `width` layers of ghosts on every side, from the cells inside.

    For a component of a vector, `normal` is its axis: it changes sign at that axis's walls.
    """
    for depth in reversed(range(width)):  # outwards, as the mesh may be thinner than the ghosts
        mirror = 2 * width - 1 - depth
        for side, end in ends.items():
            layers = array.swapaxes(0, -1 - side.axis)[:: side.inward]  # from this side inwards
            if end.kind == "periodic":
                layers[depth] = layers[-1 - mirror]
            elif end.kind == "wall":
                layers[depth] = -layers[mirror] if side.axis == normal else layers[mirror]
            elif end.kind != "fixed":
                layers[depth] = layers[width]


def fill_vector(array: Array, ends: Ends, width: int = 1) -> None:
    """`fill` for a momentum or a velocity, of shape (n,) or (2, ny, nx) with its ghosts."""
    for axis, component in enumerate(components(array)):
        fill(component, ends, width, normal=axis)


def components(vector: Array) -> tuple[Array, ...]:
    """Views of a vector's parts, x first. In one dimension the vector is its only part."""
    return (vector,) if vector.ndim == 1 else tuple(vector)


def padded(
    array: Array, ends: Ends, width: int = 1, normal: int | None = None, has: int = 0
) -> Array:
    """A copy with `width` layers of ghosts, of an array that `has` some already.

    The new layers at a fixed end repeat the outermost one that it has.
    """
    wider = np.pad(array, width - has, mode="edge") if width > has else array.copy()
    fill(wider, ends, width, normal)
    return wider


def padded_rises(rises: Array, ends: Ends, axis: int, width: int) -> Array:
    """A wall mirrors the rises. The outer ghosts of an open end repeat the first, so have none."""
    cells = rises.shape[-1 - axis] - 1
    faces = np.arange(1 - width, cells + width)
    if periodic_axes(ends)[axis]:
        rises = rises.take(faces % cells, axis=-1 - axis)
    else:
        low, high = (end.kind == "wall" for side, end in ends.items() if side.axis == axis)
        sign = np.select([faces < 0, faces > cells], [-float(low), -float(high)], 1.0)
        mirrored = cells - np.abs(cells - np.abs(faces))
        rises = lying_along(axis, sign) * rises.take(mirrored, -1 - axis, mode="clip")
    across = [(width * (k != axis),) * 2 for k in reversed(range(rises.ndim))]
    rises = np.pad(rises, across, mode="edge")
    fill(rises, {side: end for side, end in ends.items() if side.axis != axis}, width)
    return rises


def solid_faces(solid: Mask, axis: int, periodic: bool) -> Mask:
    """The faces along an axis that have a solid cell on either side."""
    index = np.arange(-1, solid.shape[-1 - axis] + 1)
    solid = solid.take(index, -1 - axis, mode="wrap" if periodic else "clip")
    return solid[along(axis, slice(-1))] | solid[along(axis, slice(1, None))]


class Ghosts(NamedTuple):
    """The rule of `fill` for one axis and one layer, in a form that a compiled kernel can take.

    It has the index that each ghost copies (its own, if fixed) and the sign given to velocities.
    """

    left_source: int
    right_source: int
    left_sign: float
    right_sign: float


def ghost_rule(boundary: tuple[str, ...], cells: int) -> Ghosts:
    left, right = boundary
    return Ghosts(
        {"periodic": cells, "fixed": 0}.get(left, 1),
        {"periodic": 1, "fixed": cells + 1}.get(right, cells),
        -1.0 if left == "wall" else 1.0,
        -1.0 if right == "wall" else 1.0,
    )


def fill_ghosts(values: Array, ghosts: Ghosts, odd: bool = False) -> None:
    """Set the first and last value. An `odd` field, like u or q, changes sign at a wall."""
    values[0] = values[ghosts.left_source] * (ghosts.left_sign if odd else 1.0)
    values[-1] = values[ghosts.right_source] * (ghosts.right_sign if odd else 1.0)
