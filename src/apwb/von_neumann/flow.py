"""A scheme's own uniform flow, and runs that start near it."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from apwb.errors import CaseError, SolverError
from apwb.physics.ghosts import padded
from apwb.physics.grid import Array
from apwb.physics.problem import Problem
from apwb.schemes.base import Scheme

#: A gentle start is over after this many steps.
SETTLING_STEPS = 64
#: No step is this long, so a run towards it takes the steps that it likes.
FAR_FUTURE = 1e12


class Unjudged(Exception):
    """No growth factor can be given. The message is a clause about the scheme."""


class Breakdown(Unjudged):
    """A run lost its density or its finite values."""


@dataclass(frozen=True)
class UniformFlow:
    """ρ = 1 and one velocity, on the periodic mesh of `problem`, stepped by `problem.dt`."""

    scheme: type[Scheme]
    problem: Problem
    velocity: float

    @property
    def cells(self) -> int:
        return self.problem.grid.size

    @property
    def state(self) -> Array:
        """ρ and q, as two rows."""
        return np.outer([1.0, self.velocity], np.ones(self.cells))

    def states(self, first: Array, steps: int) -> Iterator[Array]:
        """The first state, and what the scheme reports after each step."""
        dt = self.problem.dt or 0.0
        with _blaming_the_scheme():
            run = self._start(first)
            yield first
            for n in range(1, steps + 1):
                run.advance(n * dt, 1)
                if abs(run.t - n * dt) > 1e-6 * dt:
                    raise Unjudged(f"it does not take steps of dt = {dt:.3g}; try a shorter dt")
                state = np.reshape(run.fields(), first.shape)
                if not np.isfinite(state).all():  # a scheme's own `advance` may not check
                    raise Breakdown("it breaks down: the solution is no longer finite")
                yield state

    def history(self, perturbation: Array | float, steps: int) -> Array:
        """The states of a run from the perturbed flow, indexed [step, ρ or q, cell]."""
        return np.array(list(self.states(self.state + perturbation, steps)))

    def with_step(self, dt: float | None) -> Self:
        """The flow with this step, or else with the one that the scheme settles on."""
        return replace(self, problem=replace(self.problem, dt=dt or self._own_step()))

    def steadied(self) -> Self:
        """The flow at the velocity that the scheme keeps, which is not always φ_x.

        `ap-wb` loses part of gravity where it cuts a pressure, and then falls more slowly.
        """
        scale = max(1.0, abs(self.velocity))
        u, gain = self.velocity, self._gain(self.velocity)
        other = u + 0.01 * scale
        for _ in range(20):  # the secant method, which also finds a flow that is unstable
            if abs(gain) <= 1e-14 * scale or abs(other - u) <= 1e-14 * scale:
                return self if abs(u - self.velocity) < 1e-10 * scale else replace(self, velocity=u)
            slope = (self._gain(other) - gain) / (other - u)
            if not abs(gain) < 100 * scale * abs(slope):
                break
            u, other = u - gain / slope, u
            gain = self._gain(u)
        raise Unjudged("it keeps no uniform flow, as gravity and friction never come to balance")

    def _gain(self, velocity: float) -> float:
        before, after = replace(self, velocity=velocity).history(0.0, 1)
        return float(np.mean(after[1] - before[1]))

    def _own_step(self) -> float:
        free, times = replace(self, problem=replace(self.problem, dt=None)), [0.0]
        with _blaming_the_scheme():
            run = free._start(self.state)
            while len(times) <= SETTLING_STEPS and run.t < FAR_FUTURE:
                run.advance(FAR_FUTURE, 1)
                times.append(run.t)
                has_left = not np.allclose(run.fields(), self.state, rtol=1e-9, atol=1e-9)
                if has_left and run.t < FAR_FUTURE:  # later steps would be those of another flow
                    return times[-1] - times[-2]
        steps = np.diff(times)
        if run.t >= FAR_FUTURE or not np.isclose(steps[-1], steps[-2], rtol=1e-6, atol=0):
            raise Unjudged("its step does not settle on a length in this flow; give dt")
        return float(steps[0] if np.allclose(steps, steps[0], rtol=1e-9, atol=0) else steps[-1])

    def _start(self, state: Array) -> Scheme:
        rho, q = (padded(row, self.problem.ends) for row in state)
        return self.scheme(replace(self.problem, rho=rho, q=q))


@contextmanager
def _blaming_the_scheme() -> Iterator[None]:
    try:
        yield
    except Unjudged:
        raise
    except SolverError as error:
        raise Breakdown(f"it breaks down: {str(error).partition('. Likely')[0]}") from error
    except CaseError as error:
        raise Unjudged(f"it refuses the flow: {str(error).removeprefix('scheme: ')}") from error
    except Exception as error:  # a user's code may raise anything
        last = traceback.extract_tb(error.__traceback__)[-1]
        place = f"in {last.name} ({Path(last.filename).name}, line {last.lineno})"
        raise Unjudged(f"it raises {type(error).__name__} {place}: {error}") from error
