"""The interface between the solve loop and a scheme."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from apwb.errors import CaseError, SolverError
from apwb.physics import ghosts
from apwb.physics.conventions import SOUND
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

    `rho` and `q` hold the state, with `ghost_layers` of ghost cells on every side. The ghosts are
    filled before each step and the state is checked after it.

    A compiled scheme replaces `advance` and `fields` instead, and keeps a state of its own. `rho`
    and `q` are made on first use, so they then take no memory.
    """

    #: The numbers of axes that it works in.
    dimensions: ClassVar[tuple[int, ...]] = (1,)
    #: How many cells beyond each end it reads. Slopes of second order need two.
    ghost_layers: ClassVar[int] = 1
    #: Whether the density may be zero.
    handles_vacuum: ClassVar[bool] = False
    #: Whether it heeds a problem's `friction`, `sources`, `interaction` and every kind of end.
    handles_physical_units: ClassVar[bool] = False
    #: Whether it keeps the flow out of a problem's `solid` cells.
    handles_solids: ClassVar[bool] = False
    #: Whether friction is explicit, which the step rule has to know.
    explicit_friction: ClassVar[bool] = False

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        _check_abilities(type(self), problem)
        self.problem = problem
        self.t = t
        self.steps = 0
        #: Reasons to distrust the result, by kind. Each is issued once as a SolverWarning.
        self.doubts: dict[str, str] = {}

    @cached_property
    def rho(self) -> Array:
        """The density, with its ghosts: along x, or in two dimensions over (y, x)."""
        return ghosts.padded(self.problem.rho, self.problem.ends, self.ghost_layers, has=1)

    @cached_property
    def q(self) -> Array:
        """The momentum, likewise. In two dimensions it has a first axis, for its x and y parts."""
        parts = [
            ghosts.padded(part, self.problem.ends, self.ghost_layers, normal=axis, has=1)
            for axis, part in enumerate(self.problem.momenta)
        ]
        return parts[0] if len(parts) == 1 else np.array(parts)

    @cached_property
    def rises(self) -> tuple[Array, ...]:
        """For each axis, the rise of φ from each cell of `rho` to the next, ghosts included."""
        ends, rises = self.problem.ends, enumerate(self.problem.rises)
        return tuple(ghosts.padded_rises(each, ends, k, self.ghost_layers) for k, each in rises)

    @cached_property
    def rule(self) -> StepRule:
        """The constants of `ap-wb`'s step rule along x."""
        return step_rule(self.problem, self.explicit_friction)

    @cached_property
    def _further_rules(self) -> list[StepRule]:
        axes = range(1, self.problem.grid.ndim)
        return [step_rule(self.problem, self.explicit_friction, axis) for axis in axes]

    def step(self, dt: float) -> None:
        """Advance `rho` and `q` by `dt`. Only the cells inside the ghosts matter."""
        raise NotImplementedError(f"{type(self).__name__} must define step(dt)")

    def time_step(self) -> float:
        """The next Δt. By default it is `ap-wb`'s in one dimension, and half of that in two."""
        seen = self.rho if self.rule.safe else ghosts.inside(self.rho, self.ghost_layers)
        slope = max(self.problem.model.pressure_slope(seen.max()), 1e-300)
        rules = self.rule, *self._further_rules
        steps = [
            step_size(rule, slope, float(np.abs(velocity(self.rho, q)).max()))
            for rule, q in zip(rules, ghosts.components(self.q), strict=True)
        ]
        return min(steps) / len(steps)

    def acoustic_step(self) -> float:
        """The Δt in which sound, carried by the flow, crosses the share `cfl` of a cell."""
        sound, spacing = self.sound_speed(self.rho), self.problem.grid.spacing
        crossings = sum(
            (np.abs(velocity(self.rho, q)) + sound) / width
            for q, width in zip(ghosts.components(self.q), spacing, strict=True)
        )
        fastest = float(np.max(crossings))
        return self.problem.cfl / fastest if fastest else math.inf

    def sound_speed(self, rho: Array) -> Array:
        """√(kP′/τ), which in the paper's model is √P′/ε^β."""
        model = self.problem.model
        return np.sqrt(model.k / model.tau * model.gamma * rho ** (model.gamma - 1))

    def inside(self, array: Array) -> Array:
        """A view of an array like `rho` or `q`, without its ghosts."""
        return ghosts.inside(array, self.ghost_layers)

    def fill_ghosts(self, rho: Array | None = None, q: Array | None = None) -> None:
        """Set the ghosts from the cells inside, as is needed between the stages of a step.

        It fills `self.rho` and `self.q`, or else the given arrays. Those must start as copies of
        them, because the ghosts of a `fixed` end keep their values.
        """
        if rho is None and q is None:
            rho, q = self.rho, self.q
        if rho is not None:
            ghosts.fill(rho, self.problem.ends, self.ghost_layers)
        if q is not None:
            ghosts.fill_vector(q, self.problem.ends, self.ghost_layers)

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
            Scheme.fill_ghosts(self)  # a subclass may use the name for something else
            if not (self.rho.min() >= 0 and math.isfinite(self.rho.sum() + self.q.sum())):
                raise self.breakdown()

    def fields(self) -> tuple[Array, Array]:
        """Copies of ρ and q at the cell centres."""
        width = self.ghost_layers
        return ghosts.inside(self.rho, width).copy(), ghosts.inside(self.q, width).copy()

    def kinetic_energy(self) -> Array:
        """ρ|u|²/2 in each cell."""
        rho, q = self.fields()
        return np.sum([part * velocity(rho, part) for part in ghosts.components(q)], axis=0) / 2

    def mass_received(self) -> tuple[float, ...] | None:
        """The net mass that has come in since `__init__`, if the scheme counts it.

        It is that through the left end, the right end and the source; then the bottom and the top.
        """
        return None

    def retire(self) -> None:
        """Called after a run's last step. It may free the memory that only a step needs."""

    def save(self) -> Any:
        """Whatever `fields` leaves out that a continued run should get back in `restore`.

        A dict of float arrays is also kept in netCDF files.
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
            size = np.abs(ghosts.components(q)).sum(axis=0)
            speed, finite = velocity(rho, size), np.isfinite(rho + size)
        if (rho < 0).any():
            what, cell = "the density went negative", np.nanargmin(rho)
        elif not finite.all():
            what, cell = "the solution is no longer finite", np.argmin(finite)
        else:
            what, cell = "the time step shrank to nothing", np.argmax(speed)
        grid = self.problem.grid
        x, *y = grid.point(cell)
        message = (
            f"{what} at t = {self.t:.6g}, {grid.place(cell)} (step {self.steps}). "
            f"Likely cause: {self.likely_cause()}"
        )
        return SolverError(message, self.t, x, rho, *y)


def _check_abilities(scheme: type[Scheme], problem: Problem) -> None:
    """Refuse what a scheme has not said it can do, so that no term is dropped in silence."""
    grid, name = problem.grid, scheme.__name__
    if not (isinstance(scheme.ghost_layers, int) and scheme.ghost_layers >= 1):
        raise CaseError(f"scheme: {name}.ghost_layers must be a whole number, and 1 at least")
    if grid.ndim not in np.array(scheme.dimensions, ndmin=1).tolist():
        wanted = ("one dimension", "two dimensions")[grid.ndim - 1]
        raise CaseError(
            f"scheme: {name} does not work in {wanted}, as its `dimensions` are "
            f"{scheme.dimensions}; `staggered` and `ap-wb` do"
        )
    if problem.friction is not None and not scheme.handles_physical_units:
        raise CaseError(
            "scheme: this one solves only the paper's model, in epsilon and beta; "
            "write `scheme: staggered`, or leave the key out"
        )
    if problem.solid is not None and not scheme.handles_solids:
        raise CaseError(
            "solid: this scheme has no walls inside the domain; `scheme: staggered` has"
        )
    if not scheme.handles_vacuum and not problem.rho.all():
        only_ghosts = bool(ghosts.inside(problem.rho).all())
        cell = np.argmin(problem.rho if only_ghosts else ghosts.inside(problem.rho))
        dry = tuple(each.flat[cell] for each in np.broadcast_arrays(*grid.points(only_ghosts)))
        raise CaseError(
            f"density: zero at {grid.in_words(dry)}, and this scheme divides by it; "
            "`scheme: staggered` handles vacuum"
        )
