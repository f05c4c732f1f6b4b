"""Friction, as the force −c |u|^a ρ^b q."""

from typing import NamedTuple

from apwb.physics.grid import Array


class Friction(NamedTuple):
    """c on the faces of each axis, and the powers a (0 or 1) and b."""

    coefficients: tuple[Array, ...]
    speed_power: float = 0.0
    density_power: float = 0.0

    @property
    def coefficient(self) -> Array:
        """c on the `cells + 1` faces of one dimension."""
        return self.coefficients[0]
