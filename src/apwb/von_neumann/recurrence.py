"""Growth factors from the Fourier coefficients of runs, indexed [run, step, ρ or q]."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apwb.physics.grid import Array

Coefficients = NDArray[np.complex128]
#: An estimate of first order has no bound at a double root, though the error has.
MOST_ERROR = 1e-4


class Root(NamedTuple):
    """The largest root of a recurrence."""

    size: float
    #: How far noise may have moved it.
    error: float
    #: The share of the data that the recurrence does not explain.
    misfit: float


def largest_root(runs: Coefficients, depth: int, noise: float) -> Root:
    """That of the linear recurrence which fits best.

    This is dynamic mode decomposition. `depth` successive steps stand in for the scheme's state,
    which shows what ρ and q hide. Directions weaker than `noise` are left out, or they would
    be given roots of their own. With a depth of 1 the recurrence is the amplification matrix.
    """
    states = _stacked(runs, depth)
    before, after = (np.concatenate(part).T for part in (states[:, :-1], states[:, 1:]))
    left, sizes, right = np.linalg.svd(before, full_matrices=False)
    kept = sizes > noise * sizes[0]
    left, sizes, right = left[:, kept], sizes[kept], right[kept]
    images = after @ right.conj().T
    misfit = np.linalg.norm(after - images @ right) / max(np.linalg.norm(after), sizes[0])
    roots, vectors = np.linalg.eig(left.conj().T @ images / sizes)
    # A root that the runs barely excite is noisy, and must not outbid a sure one by chance.
    weakness = np.linalg.norm(vectors * (sizes[0] / sizes)[:, None], axis=0)
    condition = np.linalg.norm(np.linalg.pinv(vectors), axis=1)
    errors = np.minimum(0.1 * noise * weakness * condition, MOST_ERROR)
    surest = np.argmax(np.abs(roots) - errors)
    return Root(abs(roots[surest]), errors[surest], float(misfit))


def mean_growth(runs: Coefficients) -> float:
    """The mean factor of a step in the second half of two runs, which need obey no recurrence.

    The size of one run would beat, as two sound waves pass each other. The spectral radius of
    the matrix that takes both runs from their start does not, except at θ = π. So its peaks
    over a few steps are compared.
    """
    states = _stacked(runs, 2)  # a staggered q all but hides the shortest waves
    last = states.shape[1] - 1
    back = np.linalg.pinv(states[:, 0].T, rcond=1e-4)
    sizes = _radius(back @ states.transpose(1, 2, 0))
    few = (last + 2) // 4  # rounded, or a run of two steps would be judged from a trough
    middle, end = (sizes[n - few : n + 1].max() for n in (last // 2, last))
    return float((end / middle) ** (1 / (last - last // 2))) if middle else 0.0


def _stacked(runs: Coefficients, depth: int) -> Coefficients:
    """Each step's coefficients, followed by those of the next `depth` − 1."""
    count = runs.shape[1] - depth + 1
    return np.concatenate([runs[:, n : n + count] for n in range(depth)], axis=2)


def _radius(matrices: Coefficients) -> Array:
    return np.abs(np.linalg.eigvals(matrices)).max(axis=-1)
