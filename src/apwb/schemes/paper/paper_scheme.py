"""The Python side of the paper's schemes: it lays out the arrays and reads the outcome."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from apwb.physics.ghosts import fill_ghosts
from apwb.physics.grid import Array
from apwb.physics.problem import Problem
from apwb.schemes.base import Scheme
from apwb.schemes.paper import CUT_AT_ZERO
from apwb.schemes.paper.gas import make_gas
from apwb.schemes.paper.march import REFRESH_STEPS, Mesh, Progress
from apwb.schemes.simd.packs import padded
from apwb.schemes.step_rule import step_size


class PaperScheme(Scheme):
    """A subclass sets `march` to its compiled time loop."""

    march: ClassVar[Callable[..., Any]]

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        super().__init__(problem, t)
        u = self.q / self.rho
        ends = zip((0, -1), problem.boundary, strict=True)
        held = [end for end, side in ends if side == "fixed" and self.rule.safe]
        self._gas = make_gas(problem.model.gamma)
        half_lift, least_speed = problem.dphi / (2 * problem.model.k), problem.least_wave_speed
        rho, u, sound, half_lift, least_speed = padded(
            (self.rho, 1.0), (u, 0.0), (np.ones(len(u)), 1.0), (half_lift, 0.0), (least_speed, 0.0)
        )
        self._mesh = Mesh(
            rho=rho,
            u=u,
            sound=sound,
            half_lift=half_lift,
            least_speed=least_speed,
            exponent=problem.wave_speed.exponent,
            ghosts=problem.ghosts,
            held_rho=float(max((rho[end] for end in held), default=0.0)),
            held_speed=float(max((abs(u[end]) for end in held), default=0.0)),
        )
        self._progress = Progress(t, 0.0, 0, self.rho[1:-1].max(), np.abs(u[1:-1]).max(), False)
        self.rho = self._mesh.rho

    def advance(self, t_stop: float, max_steps: int) -> None:
        before, last_step = self._progress.steps, self._progress.steps + max_steps
        arguments = self._mesh, self.rule, self._gas, self._progress, t_stop, last_step
        now = self._progress = Progress(*type(self).march(arguments))
        self.t, self.steps = now.t, self.steps + now.steps - before
        if now.cut:
            self.doubts["cut"] = CUT_AT_ZERO
        is_sound = 0 < now.top_rho < np.inf and now.top_speed < np.inf
        if not is_sound or (self.t < t_stop and now.steps < last_step):
            raise self.breakdown()

    def fields(self) -> tuple[Array, Array]:
        rho = self.rho[1:-1].copy()
        return rho, rho * self._mesh.u[1:-1]

    def kinetic_energy(self) -> Array:
        return 0.5 * self.rho[1:-1] * self._mesh.u[1:-1] ** 2

    def time_step(self) -> float:
        mesh, now = self._mesh, self._progress
        slope = self.problem.model.pressure_slope(max(now.top_rho, mesh.held_rho))
        return step_size(self.rule, max(slope, 1e-300), float(max(now.top_speed, mesh.held_speed)))

    def save(self) -> dict[str, Array]:
        """What ρ and q give only to round-off, so that a continued run is the unbroken one."""
        mesh, age = self._mesh, float(self._progress.steps % REFRESH_STEPS)
        fill_ghosts(mesh.sound, mesh.ghosts)
        return {"u": mesh.u[1:-1].copy(), "sound": mesh.sound.copy(), "age": np.array([age])}

    def restore(self, saved: dict[str, Array]) -> None:
        rho, gamma = self.rho[1:-1], self.problem.model.gamma
        u, sound = (saved.get(name, np.empty(0)) for name in ("u", "sound"))
        if u.shape == rho.shape and np.array_equal(rho * u, self.q[1:-1]):
            self._mesh.u[1:-1] = u
            self._progress = self._progress._replace(top_speed=np.abs(u).max())
        # The run may go on with another γ, or other ends.
        fresh = np.sqrt(gamma * self.rho ** (gamma - 1))
        if sound.shape == fresh.shape and np.allclose(sound, fresh, rtol=1e-13, atol=0):
            self._mesh.sound[:] = sound
            self._progress = self._progress._replace(steps=int(saved["age"][0]))

    def likely_cause(self) -> str:
        if self.doubts and not self.problem.dt:
            return CUT_AT_ZERO
        return super().likely_cause()
