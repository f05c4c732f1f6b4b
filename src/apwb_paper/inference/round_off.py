"""How much of a table's value on the fine mesh is round-off.

A run adds millions of increments near 1e-16 to a density near 1, and loses part of each. Here the
same increments are summed apart from the density, in a few hundred implicit steps. Those
blur the transient, so they serve for the stiff rows alone, in which it has died out by the end.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import splu

from apwb import Snapshot
from apwb.cases.sampling import discretise
from apwb.physics.grid import Array, midpoints
from apwb.schemes.numpy_twin import ApWbTwin, Side
from apwb_paper.records import Record, Records
from apwb_paper.tables.errors import KEYS, beside_paper, errors

STIFF_EPSILON = 0.01
#: A cell's ρ and q depend on those of its two neighbours, which lie this many unknowns away.
_BAND = 3
_PROBE = 1e-7
_STEPS = 150


class _Departure(ApWbTwin):
    """`ap-wb` between fixed ends, for the departure from the initial data: ρ and q by turns."""

    def state(self, departure: Array) -> tuple[Array, Array]:
        rho, q = np.pad(departure.reshape(-1, 2).T, ((0, 0), (1, 1)))
        return self.rho + rho, self.q + q

    def rate(self, departure: Array) -> Array:
        """A step's increments over Δt. The initial Δt serves, as ρ hardly changes."""
        model, dx, dt = self.problem.model, self.problem.grid.dx, self.time_step()
        rho, q = self.state(departure)
        u, p, mean, stiffness = q / rho, model.pressure(rho), midpoints(rho), model.k / model.tau
        (rho_l, p_l), (rho_r, p_r) = self.reconstruct(p, mean)
        mass, momentum = self.flux(
            Side(rho_l, u[:-1], rho_l * u[:-1], stiffness * p_l),
            Side(rho_r, u[1:], rho_r * u[1:], stiffness * p_r),
        )
        imbalance = model.k * np.diff(p) - mean * self.problem.dphi
        mass = mass - dt / dx * (np.diff(q * u) + imbalance / model.tau)
        force = self.gravity(p_l, p_r) - np.diff(momentum) / dx - q[1:-1] / model.tau
        return model.tau / (model.tau + dt) * np.c_[-np.diff(mass) / dx, force].ravel()

    def jacobian(self, size: int) -> sparse.csc_array:
        """By central differences, probing at once the unknowns that no row shares."""
        width, rows = 2 * _BAND + 1, np.arange(size)
        probes = (_PROBE * (rows % width == first) for first in range(width))
        slopes = np.array([self.rate(probe) - self.rate(-probe) for probe in probes]) / (2 * _PROBE)
        offsets = range(-_BAND, _BAND + 1)
        bands = [slopes[(rows + k) % width, rows][max(-k, 0) : size - max(k, 0)] for k in offsets]
        return sparse.diags_array(bands, offsets=list(offsets), format="csc")

    def departure(self, t_end: float, steps: int) -> Array:
        """By the linearly implicit Euler method. SuperLU raises an error if it cannot factor."""
        size, h = 2 * self.problem.grid.cells, t_end / steps
        factors = splu(sparse.eye_array(size, format="csc") - h * self.jacobian(size))
        departure = np.zeros(size)
        for _ in range(steps):
            departure += h * factors.solve(self.rate(departure))
        return departure


def without_round_off(run: Record) -> Record:
    scheme = _Departure(discretise(run.case))
    coarse, fine = (scheme.departure(run.t, steps) for steps in (_STEPS, 2 * _STEPS))
    rho, q = scheme.state(2 * fine - coarse)
    return replace(run, snapshots=(run.snapshots[0], Snapshot(run.t, rho[1:-1], q[1:-1])))


def table(runs: Records) -> pd.DataFrame:
    """A row for each field of each stiff case on the finest mesh."""
    near_rest = runs.where(cells=max(runs.values("cells")), boundary="fixed", density="equilibrium")
    stiff = Records(run for run in near_rest if run["epsilon"] <= STIFF_EPSILON)
    ours, clean = beside_paper(stiff), errors(Records(map(without_round_off, stiff)))
    parts = []
    for field in ("rho", "q"):
        error, paper = ours[f"error_{field}"], ours[f"paper_error_{field}"]
        exact = clean[f"error_{field}"]
        parts.append(
            ours[KEYS].assign(
                field=field,
                error_exact=exact,
                error_ours=error,
                error_paper=paper,
                ours_less_exact=error - exact,
                paper_less_exact=paper - exact,
                ours_less_paper=error - paper,
            )
        )
    return pd.concat(parts, ignore_index=True)
