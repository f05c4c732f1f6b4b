"""The four boundaries, each a rule for where a ghost cell takes its values from."""

from typing import NamedTuple

from apwb.physics.grid import Array

BOUNDARIES = ("periodic", "extrapolate", "wall", "fixed")


class Ghosts(NamedTuple):
    """The index that each ghost copies (its own, if fixed) and the sign given to velocities."""

    left_source: int
    right_source: int
    left_sign: float
    right_sign: float


def ghost_rule(boundary: tuple[str, str], cells: int) -> Ghosts:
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
