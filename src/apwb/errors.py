"""What can go wrong: bad input, a failed run, or a result to distrust."""

import inspect
import warnings
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray


class CaseError(ValueError):
    """The problem as stated cannot be run. The message names the key at fault."""


class SolverError(RuntimeError):
    """A run broke down at time `t` near `x` (and `y`); `rho` is the density that it reached."""

    def __init__(
        self, message: str, t: float, x: float, rho: NDArray[np.float64], y: float | None = None
    ) -> None:
        super().__init__(message)
        self.t, self.x, self.y, self.rho = t, x, y, rho

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Lets the error cross from a worker process to its pool.
        return type(self), (str(self), self.t, self.x, self.rho, self.y)


class SolverWarning(UserWarning):
    """The run goes on, but will be very slow or may be wrong."""


def warn(message: str) -> None:
    """Issue a SolverWarning that points at the line which called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "apwb":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SolverWarning, stacklevel=level)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the complaint about a name that is not among the known ones."""
    choices = list(known)
    nearest = get_close_matches(name.lower(), choices, n=1, cutoff=0.5)
    nearest = nearest or [choice for choice in choices if choice.startswith(name.lower())]
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(choices)}"
    return f"unknown {kind} {name[:60]!r}; {hint}"
