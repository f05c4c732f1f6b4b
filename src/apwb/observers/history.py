"""Mass and free energy over time."""

from collections.abc import Sequence

import numpy as np

from apwb.observers.base import ANY_NUMBER, Moment, Observer
from apwb.physics.ghosts import inside
from apwb.physics.grid import bands
from apwb.result import Totals

# Between snapshots, totals are taken at step counts that grow by this factor, to stay few.
GROWTH = 1.25


class History(Observer):
    """Takes the totals at the start, at each snapshot, and if `between` at some steps too."""

    def __init__(self, earlier: Sequence[Totals], between: bool) -> None:
        self.totals, self._between = list(earlier), between
        self._received_before = earlier[-1].mass_in if earlier else (0.0,) * 5

    def on_start(self, now: Moment) -> None:
        self._next_step = now.steps + 1
        if not self.totals:
            self._take(now)

    def patience(self, now: Moment) -> int:
        return self._next_step - now.steps if self._between else ANY_NUMBER

    def on_step(self, now: Moment) -> None:
        if self._between and now.steps >= self._next_step:
            self._next_step = int(GROWTH * now.steps) + 1
            self._take(now)

    def on_snapshot(self, now: Moment) -> None:
        if now.t > self.totals[-1].t:
            self._take(now)

    @np.errstate(over="ignore", invalid="ignore")
    def _take(self, now: Moment) -> None:
        scheme, problem, model = now.scheme, now.scheme.problem, now.scheme.problem.model
        energy = model.tau * scheme.kinetic_energy().sum()  # first, to keep the peak low
        rho, phi = now.rho, inside(problem.phi)
        if problem.interaction is not None:  # each pair of particles counts once
            phi = phi - inside(problem.interaction.potential(rho)) / 2
        for band in bands(rho):
            energy += model.energy_at_rest(rho[band], phi[band]).sum()
        volume = problem.grid.cell_volume
        mass, free_energy = float(volume * rho.sum()), float(volume * energy)
        pairs = zip(self._received_before, scheme.mass_received() or (), strict=False)
        received = [float(before + since) for before, since in pairs if before is not None]
        self.totals.append(Totals(now.t, now.steps, mass, free_energy, *received))
