"""What the exact solutions share: each states the case that it solves."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.physics.grid import Array
from apwb.physics.model import Model

#: The default mesh, by the number of axes.
_CELLS = {1: 200, 2: (80, 80)}


class ExactSolution(ABC):
    """A flow that is known at every time.

    Calling it as `exact(x, t)`, or as `exact(x, y, t)` in two dimensions, gives ρ and q.
    """

    @property
    @abstractmethod
    def keys(self) -> dict[str, Any]:
        """The keys of the case that starts this flow, but for `cells` and `scheme`."""

    def case(self, **changes: Any) -> Case:
        """The case that starts this flow. Any key may be changed, as in `case(cells=400)`."""
        keys = self.keys
        cells = _CELLS[np.ndim(keys["domain"])]
        return Case(**keys, cells=cells, scheme="staggered").replace(**changes)

    def _require_positive(self, *names: str) -> None:
        for name in names:
            if not 0 < (value := getattr(self, name)) < np.inf:
                raise CaseError(f"{type(self).__name__}: {name} must be above 0, not {value}")


def model_keys(model: Model) -> dict[str, Any]:
    return {"epsilon": model.epsilon, "beta": model.beta, "gamma": model.gamma}


def text(number: float) -> str:
    """A number in a formula, with all its digits."""
    return repr(float(number))


def box(half_width: float, dimensions: int = 2) -> tuple[Any, ...]:
    """A `domain` that is centred on the origin."""
    span = -float(half_width), float(half_width)
    return span if dimensions == 1 else (span, span)


def state(rho: Array, *velocity: Array | float) -> tuple[Array, Array]:
    """ρ and q. In two dimensions q has a first axis, for its x and y parts."""
    momenta = [rho * part for part in velocity]
    return rho, momenta[0] if len(momenta) == 1 else np.array(momenta)


def place_and_time(arguments: tuple[Any, ...], dimensions: int) -> tuple[list[Array], float]:
    """The coordinates in `(x, t)` or `(x, y, t)`, each in the shape of the whole mesh, and t."""
    if len(arguments) != dimensions + 1:
        wanted = "x and t" if dimensions == 1 else "x, y and t"
        raise TypeError(f"this exact solution takes {wanted}, not {len(arguments)} values")
    *place, t = arguments
    return list(np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in place))), t
