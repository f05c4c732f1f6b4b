"""The interface between the solve loop and a scheme."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from apwb.errors import CaseError, SolverError
from apwb.physics.conventions import SOUND
from apwb.physics.ghosts import fill_ghosts
from apwb.physics.grid import Array
from apwb.physics.model import velocity
from apwb.physics.problem import Problem
from apwb.schemes.step_rule import PAPER_CFL, StepRule, step_rule, step_size

# A last step may be this much too long, so that round-off in t leaves no sliver of a step.
LANDING_SLACK = 1 + 1e-9


def _is_positive(dt: Any) -> bool:
    try:
        return bool(dt > 0)
    except (TypeError, ValueError):  # nothing was returned, or a value for each cell
        return False


class Scheme:
    """A run in progress. To add a scheme, subclass this and write `step`.

    `rho` and `q` hold the state, with a ghost cell at each end. The ghosts are filled before
    each step and the state is checked after it. Compiled schemes replace `advance` instead.
    """

    #: Whether the density may be zero.
    handles_vacuum: ClassVar[bool] = False
    #: Whether it heeds a problem's `friction`, `drives`, `source` and `interaction`.
    handles_physical_units: ClassVar[bool] = False
    #: Whether friction is explicit, which the step rule has to know.
    explicit_friction: ClassVar[bool] = False
    #: The order of magnitude of one cell's step, for chunking work and foreseeing long runs.
    seconds_per_cell_step: ClassVar[float] = 1e-7

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        if problem.friction is not None and not self.handles_physical_units:
            raise CaseError(
                "scheme: this one solves only the paper's model, in epsilon and beta; "
                "write `scheme: staggered`, or leave the key out"
            )
        if not self.handles_vacuum and not problem.rho.all():
            dry = problem.grid.x_with_ghosts[np.argmin(problem.rho)]
            raise CaseError(
                f"density: zero at x = {dry:g}, and this scheme divides by it; "
                "`scheme: staggered` handles vacuum"
            )
        self.problem = problem
        self.rho, self.q = problem.rho.copy(), problem.q.copy()
        self.t = t
        self.steps = 0
        #: Reasons to distrust the result, by kind. Each is issued once as a SolverWarning.
        self.doubts: dict[str, str] = {}

    @cached_property
    def rule(self) -> StepRule:
        """The constants of `ap-wb`'s step rule."""
        return step_rule(self.problem, self.explicit_friction)

    def step(self, dt: float) -> None:
        """Advance `rho[1:-1]` and `q[1:-1]` by `dt`."""
        raise NotImplementedError(f"{type(self).__name__} must define step(dt)")

    def time_step(self) -> float:
        """The next Δt. By default it is the one that `ap-wb` would take."""
        speed = np.abs(velocity(self.rho, self.q)).max()
        seen = self.rho if self.rule.safe else self.rho[1:-1]
        slope = self.problem.model.pressure_slope(seen.max())
        return step_size(self.rule, max(slope, 1e-300), float(speed))

    def advance(self, t_stop: float, max_steps: int) -> None:
        """Step until `t` equals `t_stop`, but take `max_steps` steps at most."""
        for _ in range(max_steps):
            if self.t >= t_stop:
                return
            dt = self.problem.dt or self.time_step()
            if not _is_positive(dt) and type(self).time_step is not Scheme.time_step:
                raise self._unusable_step(dt)
            if not self.t + dt > self.t:
                raise self.breakdown()
            lands = t_stop - self.t <= dt * LANDING_SLACK
            with np.errstate(all="ignore"):
                self.step(t_stop - self.t if lands else dt)
            self.t = t_stop if lands else self.t + dt
            self.steps += 1
            fill_ghosts(self.rho, self.problem.ghosts)
            fill_ghosts(self.q, self.problem.ghosts, odd=True)
            if not (self.rho.min() >= 0 and math.isfinite(self.rho.sum() + self.q.sum())):
                raise self.breakdown()

    def fields(self) -> tuple[Array, Array]:
        """Copies of ρ and q at the cell centres."""
        return self.rho[1:-1].copy(), self.q[1:-1].copy()

    def kinetic_energy(self) -> Array:
        """ρu²/2 in each cell."""
        rho, q = self.fields()
        return q * velocity(rho, q) / 2

    def mass_received(self) -> tuple[float, float, float] | None:
        """Net mass in through the left end, the right end and the source since `__init__`."""
        return None

    def expected_steps(self, t_end: float) -> float:
        """A forecast of the steps left, for the warning about very long runs."""
        dt = self.problem.dt or self.time_step()
        return (t_end - self.t) / dt if _is_positive(dt) else 0.0  # `advance` will refuse it

    def save(self) -> Any:
        """Whatever `fields` leaves out that a continued run should get back in `restore`.

        A dict of one-dimensional float arrays is also kept in netCDF files.
        """
        return None

    def restore(self, saved: Any) -> None:
        """Take back what `save` returned."""

    def likely_cause(self) -> str:
        """Why this run may have broken down, and what to change."""
        if self.problem.dt:
            return f"the fixed step dt = {self.problem.dt:g} is too long; shorten or remove it"
        if self.problem.cfl > PAPER_CFL:
            return f"cfl = {self.problem.cfl:g} is too large; try {PAPER_CFL}"
        if self.problem.wave_speed != SOUND or not self.rule.safe:
            return "only the default wave_speed and step_rule are meant to be stable; remove them"
        return "the flow is too near vacuum or too steep for this scheme; try `scheme: staggered`"

    def _unusable_step(self, dt: Any) -> SolverError:
        returned = f"{np.size(dt)} values" if np.size(dt) > 1 else dt
        message = (
            f"{type(self).__name__}.time_step returned {returned} at t = {self.t:.6g} "
            f"(step {self.steps}), but must return one number above 0"
        )
        return SolverError(message, self.t, math.nan, self.fields()[0])

    def breakdown(self) -> SolverError:
        """The error for the present, unusable state."""
        with np.errstate(all="ignore"):
            rho, q = self.fields()
            speed, finite = np.abs(velocity(rho, q)), np.isfinite(rho + q)
        if (rho < 0).any():
            what, cell = "the density went negative", np.nanargmin(rho)
        elif not finite.all():
            what, cell = "the solution is no longer finite", np.argmin(finite)
        else:
            what, cell = "the time step shrank to nothing", np.argmax(speed)
        x = float(self.problem.grid.x[cell])
        return SolverError(
            f"{what} at t = {self.t:.6g}, x = {x:.6g} (step {self.steps}). "
            f"Likely cause: {self.likely_cause()}",
            self.t,
            x,
            rho,
        )
