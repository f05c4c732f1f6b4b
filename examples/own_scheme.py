"""Add a scheme from outside the package, and compare it with ours.

python examples/own_scheme.py
"""

import numpy as np

import apwb


class SplitRusanov(apwb.Scheme):
    """A textbook splitting: Rusanov's flux, then friction and gravity solved exactly.

    `self.rho` and `self.q` have a ghost cell at each end, which apwb fills before every step.
    """

    def wave_speeds(self) -> np.ndarray:
        model = self.problem.model
        sound = np.sqrt(model.k / model.tau * model.gamma * self.rho ** (model.gamma - 1))
        return np.abs(self.q / self.rho) + sound

    def time_step(self) -> float:
        return self.problem.cfl * self.problem.grid.dx / self.wave_speeds().max()

    def step(self, dt: float) -> None:
        model, dx, dphi = self.problem.model, self.problem.grid.dx, self.problem.dphi
        state, speeds = np.array([self.rho, self.q]), self.wave_speeds()
        pressure = model.k / model.tau * model.pressure(self.rho)
        flux = np.array([self.q, self.q**2 / self.rho + pressure])
        fastest = np.maximum(speeds[:-1], speeds[1:])
        through_faces = (flux[:, :-1] + flux[:, 1:] - fastest * np.diff(state)) / 2
        rho, q = state[:, 1:-1] - dt / dx * np.diff(through_faces)

        terminal = rho * (dphi[:-1] + dphi[1:]) / (2 * dx)
        self.rho[1:-1] = rho
        self.q[1:-1] = terminal + (q - terminal) * np.exp(-dt / model.tau)


if __name__ == "__main__":
    apwb.register_scheme("split-rusanov", SplitRusanov)

    case = apwb.Case(
        epsilon=1e-3,
        beta=1,
        gamma=1.4,
        potential="x",
        domain=(0, 1),
        cells=100,
        density="where(x < 0.5, 1, 0.125)",
        boundary="wall",
        t_end=0.02,
    )

    # Distances are from the first scheme, here the limit equation. The splitting misses it,
    # because its numerical diffusion, Δx/2ε, swamps the physical one.
    comparison = apwb.compare(case, ["porous-medium", "ap-wb", "staggered", "split-rusanov"])
    print(comparison.table[["scheme", "steps", "distance_rho"]].to_string(index=False))
