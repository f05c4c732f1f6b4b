"""A textbook scheme of second order: limited slopes, Rusanov's flux and Heun's two stages.

python examples/muscl.py
apwb run examples/sod.yaml --scheme examples/muscl.py:Muscl
snakemake --cores 4 --config scheme=examples/muscl.py:Muscl quick=true

It conserves mass, but is neither well balanced nor asymptotic preserving.
"""

import numpy as np

import apwb
from apwb.exact import SoundWave


def on_faces(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values on the left of each face and on its right, by van Leer's MC slopes."""
    jumps = np.diff(values)
    behind, ahead = jumps[:-1], jumps[1:]
    size = np.minimum(2 * np.minimum(abs(behind), abs(ahead)), abs(behind + ahead) / 2)
    slopes = np.where(behind * ahead > 0, np.sign(ahead) * size, 0.0)
    return (values[1:-1] + slopes / 2)[:-1], (values[1:-1] - slopes / 2)[1:]


class Muscl(apwb.Scheme):
    """Friction is solved exactly, for half a step before the fluxes and half a step after."""

    ghost_layers = 2  # the face at an end needs the slope in the first ghost

    def time_step(self) -> float:
        return self.acoustic_step()

    def step(self, dt: float) -> None:
        self.fall(dt / 2)
        rho, q = self.rho.copy(), self.q.copy()
        self.flow(dt)
        self.flow(dt)
        self.rho, self.q = (rho + self.rho) / 2, (q + self.q) / 2
        self.fall(dt / 2)

    def fall(self, dt: float) -> None:
        """Gravity and friction alone, under which the gas nears its terminal speed φ_x."""
        dphi, q = self.problem.dphi, self.inside(self.q)
        terminal = self.inside(self.rho) * (dphi[:-1] + dphi[1:]) / (2 * self.problem.grid.dx)
        q[:] = terminal + (q - terminal) * np.exp(-dt / self.problem.model.tau)
        self.fill_ghosts()

    def flow(self, dt: float) -> None:
        """The fluxes alone, by a forward Euler step."""
        model, dx = self.problem.model, self.problem.grid.dx
        rho, u = np.array(on_faces(self.rho)), np.array(on_faces(self.q / self.rho))
        fastest = (abs(u) + self.sound_speed(rho)).max(axis=0)
        stress = model.k / model.tau * model.pressure(rho)
        for cells, state, flux in (self.rho, rho, rho * u), (self.q, rho * u, rho * u**2 + stress):
            through_faces = (flux[0] + flux[1] - fastest * (state[1] - state[0])) / 2
            self.inside(cells)[:] -= dt / dx * np.diff(through_faces)
        self.fill_ghosts()


if __name__ == "__main__":
    wave = SoundWave(apwb.Model(epsilon=1, beta=1, gamma=1.4), amplitude=1e-6, gravity=1)
    table = apwb.convergence(wave.case(), [100, 200, 400], exact=wave, scheme=Muscl)
    print(table.to_string(index=False))
