"""Schemes that are wrong on purpose, to see that each claim can fail."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

import apwb


class Frozen(apwb.Scheme):
    def time_step(self):
        return 1e9

    def step(self, dt):
        pass


class Erasing(Frozen):
    """Goes straight to rest, which leaves no bump at all."""

    def step(self, dt):
        self.rho[1:-1] = self.problem.model.equilibrium(self.problem.phi[1:-1])
        self.q[1:-1] = 0


class Smearing(Frozen):
    """Averages over five cells, and so depends on the mesh."""

    def step(self, dt):
        self.rho[1:-1] = np.convolve(np.pad(self.rho, 1, "edge"), np.full(5, 0.2), "valid")


class Crashing(Frozen):
    """Has a bug that shows for γ > 1 alone."""

    def step(self, dt):
        if self.problem.model.gamma > 1:
            raise ZeroDivisionError("my mistake")


class Crawling(Frozen):
    """Never gets anywhere on any mesh of more than 100 cells."""

    def time_step(self):
        return 1e9 if self.problem.grid.cells <= 100 else 1e-24


class Diffusing(Frozen):
    """Only smears, but alike on every mesh, and about as fast as the gas of Fig. 11 diffuses."""

    def step(self, dt):
        width = np.sqrt(2 * 3 * dt) / self.problem.grid.dx
        ends = "wrap" if self.problem.boundary[0] == "periodic" else "nearest"
        self.rho[1:-1] = gaussian_filter1d(self.rho[1:-1], width, mode=ends)
