"""The sides of the domain, and what holds at each."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from apwb.physics.forcing import Forcing


class Side(NamedTuple):
    """The low or the high end of an axis."""

    axis: int
    high: bool

    @property
    def name(self) -> str:
        return ("left", "right", "bottom", "top")[2 * self.axis + self.high]

    @property
    def inward(self) -> int:
        """The direction along the axis that leads into the domain."""
        return -1 if self.high else 1

    @property
    def opposite(self) -> "Side":
        return Side(self.axis, not self.high)


LEFT, RIGHT, BOTTOM, TOP = Side(0, False), Side(0, True), Side(1, False), Side(1, True)


def sides(ndim: int) -> tuple[Side, ...]:
    return (LEFT, RIGHT, BOTTOM, TOP)[: 2 * ndim]


class End(NamedTuple):
    """`kind` is periodic, wall, extrapolate, fixed, driven, wave or outflow.

    A driven end has a `flux`, a `density` or both, which hold at its faces. `flux` is per unit
    width, and positive towards larger x or y. The `density` of a wave end is what the end cells
    would hold if only the incoming wave were there. Each gives a row for each time: one value, or
    one for each cell along the side.
    """

    kind: str
    flux: Forcing | None = None
    density: Forcing | None = None


#: In the order left, right, bottom, top.
Ends: TypeAlias = Mapping[Side, End]


def periodic_axes(ends: Ends) -> tuple[bool, ...]:
    return tuple(end.kind == "periodic" for side, end in ends.items() if not side.high)
