"""The interaction during a run: its potential, how fast it acts, and whether it is resolved."""

import numpy as np

from apwb.physics.ghosts import inside
from apwb.physics.grid import Array, along
from apwb.physics.problem import Problem
from apwb.schemes.staggered.doubts import CLUMP_FLANKS, UNRESOLVED_CLUMP
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.medium import thermodynamics
from apwb.schemes.staggered.records import Progress, Setup
from apwb.schemes.staggered.tuning import HARMLESS_SHARE


class Attraction:
    def __init__(self, problem: Problem, layout: Layout) -> None:
        assert problem.interaction is not None
        self._interaction, self._layout = problem.interaction, layout
        self._widths, self._waves = problem.grid.spacing, problem.interaction.response()
        rims = [min(layers, 1) for layers in layout.ghosts][::-1]
        pairs = zip(layout.inside, rims, strict=True)
        self._target = tuple(slice(each.start - rim, each.stop + rim) for each, rim in pairs)
        self._wanted = tuple(slice(None) if rim else slice(1, -1) for rim in rims)

    def update(self, setup: Setup, run: Progress, padded_rho: Array, potential: Array) -> None:
        """Fill `potential` with W∗ρ, and note in `run` what it means for the step."""
        rho = padded_rho[self._layout.inside]
        field = self._interaction.potential(rho)
        potential[self._target] = field[self._wanted]
        self._layout.wrap(potential)

        top = rho.max()
        sound2, (numbers, responses) = thermodynamics(setup, top)[1], self._waves
        bends = [_second_difference(field, axis) for axis in range(rho.ndim)]
        laplacian = sum(bend / width**2 for bend, width in zip(bends, self._widths, strict=True))
        in_waves = (top * responses - HARMLESS_SHARE * sound2 * numbers).max()
        run.pull = max(in_waves, np.abs(laplacian).max())
        for axis, bend in enumerate(bends):
            if bend.max() > UNRESOLVED_CLUMP * sound2:
                flanks = np.roll(rho, 2, -1 - axis) + np.roll(rho, -2, -1 - axis)
                peaks = (rho > 0.5 * top) & (flanks < CLUMP_FLANKS * rho)
                if (bend[peaks] > UNRESOLVED_CLUMP * sound2).any():
                    run.collapsed_at = min(run.collapsed_at, run.t)


def _second_difference(field: Array, axis: int) -> Array:
    """In the cells of a field that has one layer of ghosts."""
    across = [along(other, slice(1, -1)) for other in range(field.ndim) if other != axis]
    line = field[across[0]] if across else field
    return line[along(axis, slice(2, None))] + line[along(axis, slice(-2))] - 2 * inside(field)
