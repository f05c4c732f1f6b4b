"""A scheme's growth factors over ε and β, as arrays, a table and a map."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from apwb.cases.case import Case
from apwb.errors import CaseError
from apwb.physics.grid import Array, Mask
from apwb.schemes import scheme_class
from apwb.schemes.base import Scheme
from apwb.von_neumann.flow import UniformFlow, Unjudged
from apwb.von_neumann.growth import measure, settle

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

EPSILONS = tuple(float(f"1e-{n}") for n in range(13))
BETAS = (0.0, 0.25, 0.5, 0.75, 1.0)
FEWEST_CELLS, MOST_CELLS = 4, 1024


class CannotJudge(CaseError):
    """The settings are sound, but the scheme has no growth factor at any point."""


@dataclass(frozen=True, repr=False, eq=False)
class Stability:
    """How much each Fourier mode grows in a step. What could not be judged is NaN."""

    #: The scheme's name.
    scheme: str
    #: The values of ε, ascending.
    epsilons: Array
    #: The values of β, ascending.
    betas: Array
    #: Each mode's θ, the phase from one cell to the next, up to π.
    wavenumbers: Array
    #: The factor of a step, indexed [β, ε, θ].
    growth: Array
    #: How far each factor may be off.
    accuracy: Array
    #: The step, indexed [β, ε].
    dt: Array
    #: The velocity of the uniform flow that the scheme keeps, likewise.
    velocity: Array
    #: Where the scheme is linear in small perturbations, likewise. A limiter is not.
    linear: Mask
    #: The slope of φ, which is the velocity of the true flow.
    slope: float
    #: Why a point could not be judged, by its (ε, β).
    failures: Mapping[tuple[float, float], str]

    @property
    def excess(self) -> Array:
        """The largest growth less 1, indexed [β, ε]. It is 0 where no mode surely grows."""
        return np.where(self.growth - self.accuracy <= 1, 0.0, self.growth - 1).max(axis=-1)

    @property
    def stable(self) -> Mask:
        """Where the scheme was judged, and no mode grows by more than the accuracy."""
        return self.excess == 0

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each β, ε and mode. A wavelength is counted in cells."""
        import pandas as pd

        beta, epsilon, theta = np.meshgrid(
            self.betas, self.epsilons, self.wavenumbers, indexing="ij"
        )
        unjudged, grows = np.isnan(self.growth), self.growth - self.accuracy > 1
        why = [[self.failures.get((e, b), "") for e in self.epsilons] for b in self.betas]
        columns: dict[str, Any] = {
            "scheme": self.scheme,
            "epsilon": epsilon,
            "beta": beta,
            "theta": theta,
            "wavelength": 2 * np.pi / theta,
            "growth": self.growth,
            "accuracy": self.accuracy,
            "verdict": np.select([unjudged, grows], ["not judged", "unstable"], "stable"),
            "dt": self.dt[..., None],
            "velocity": self.velocity[..., None],
            "linear": self.linear[..., None],
            "failure": np.array(why)[..., None],
        }
        return pd.DataFrame(
            {k: np.broadcast_to(v, theta.shape).ravel() for k, v in columns.items()}
        )

    def draw(self, axes: "Axes") -> "ScalarMappable":
        """Draw the map on Matplotlib axes. The colours are the same for every scheme."""
        from apwb.plotting.growth import draw_growth  # Matplotlib is slow to import

        return draw_growth(axes, self.epsilons, self.betas, self.excess, self.scheme)

    def plot(self) -> "Figure":
        """The map, with its key."""
        return plot_stability([self])

    def __repr__(self) -> str:
        rows = [["epsilon", *(f"beta = {beta:g}" for beta in self.betas)]]
        for e, epsilon in reversed(list(enumerate(self.epsilons))):
            rows.append([f"{epsilon:g}", *(self._entry(b, e) for b in range(len(self.betas)))])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        title = f"{self.scheme}: the largest growth in a step (its wavelength in cells); * unstable"
        return "\n".join([title, *lines, *self._notes()])

    def _entry(self, b: int, e: int) -> str:
        growth, excess = self.growth[b, e], self.excess[b, e]
        if np.isnan(excess):
            return "not judged"
        largest = 1 + excess if excess else growth.max()
        # Of modes that tie within the accuracy, round-off must not pick one.
        mode = np.argmax(np.abs(growth - largest) <= 1e-8 * max(largest, 1))
        gap = largest - 1 if excess or largest < 1 - self.accuracy[b, e, mode] else 0.0
        if 0 < abs(gap) < 1e-3:
            number = f"1{gap:+.1e}"
        else:
            number = f"{1 + gap:.4f}" if gap < 9 else f"{largest:.3g}"
        return f"{number} ({2 * np.pi / self.wavenumbers[mode]:.3g})" + " *" * bool(excess)

    def _notes(self) -> Iterable[str]:
        judged = np.isfinite(self.dt)
        unstable, total = (self.excess > 0).sum(), judged.size
        yield f"unstable at {unstable} of {total} points"
        if count := (judged & (self.velocity != self.slope)).sum():
            yield (
                f"at {count} points it does not keep the velocity {self.slope:g}, "
                "so the growth is about the uniform flow that it keeps instead"
            )
        if count := (judged & ~self.linear).sum():
            yield f"at {count} points it is not linear, as with a limiter, so each wave ran alone"


def stability(
    scheme: str | type[Scheme] = "ap-wb",
    epsilons: float | Iterable[float] = EPSILONS,
    betas: float | Iterable[float] = BETAS,
    *,
    gamma: float = 1.4,
    cells: int = 64,
    slope: float = 1.0,
    cfl: float | None = None,
    dt: float | None = None,
    wave_speed: str | None = None,
    step_rule: str | None = None,
    progress: bool = False,
) -> Stability:
    """Measure how much each Fourier mode grows in a step about a uniform flow, for a `Stability`.

    The flow has ρ = 1 and falls in φ = `slope`·x, on the periodic domain [0, 1]. The other
    keywords are the keys of a case, and without `dt` the step is the scheme's own.

    Args:
        scheme: a name, or a subclass of `Scheme`.
        epsilons: the values of ε; by default the powers of ten from 1 to 10⁻¹².
        betas: the values of β; by default 0 to 1 in quarters.

    A point that cannot be judged is recorded with its cause. If none can, it raises CaseError.
    """
    from tqdm import tqdm

    keys: dict[str, Any] = {"cfl": cfl, "dt": dt, "wave_speed": wave_speed, "step_rule": step_rule}
    slope = _checked_slope(slope)
    case = _falling_gas(scheme=scheme, gamma=gamma, cells=cells, potential=f"{slope!r}*x", **keys)
    epsilons, betas = _values(case, "epsilon", epsilons), _values(case, "beta", betas)
    shape, modes = (len(betas), len(epsilons)), np.arange(1, case.grid.size // 2 + 1)
    growth, accuracy = np.full((2, *shape, len(modes)), np.nan)
    steps, velocity = np.full((2, *shape), np.nan)
    linear, failures = np.zeros(shape, bool), {}
    points = list(np.ndindex(shape))
    for b, e in tqdm(points, case.scheme, leave=False, delay=2, disable=None if progress else True):
        epsilon, beta = float(epsilons[e]), float(betas[b])
        flow = _uniform_flow(case.replace(epsilon=epsilon, beta=beta), slope)
        try:
            flow = settle(flow)
            growth[b, e], accuracy[b, e], linear[b, e] = measure(flow)
            steps[b, e], velocity[b, e] = flow.problem.dt, flow.velocity
        except Unjudged as error:
            failures[epsilon, beta], cause = str(error), error.__cause__
    if len(failures) == len(points):  # the last is the least stiff, so its cause is the plainest
        raise CannotJudge(f"cannot judge {case.scheme}: {failures[epsilon, beta]}") from cause
    theta = 2 * np.pi * modes / case.grid.size
    measured = growth, accuracy, steps, velocity, linear
    return Stability(case.scheme, epsilons, betas, theta, *measured, slope, failures)


def plot_stability(maps: Iterable[Stability]) -> "Figure":
    """Draw the maps of several schemes side by side, with one key."""
    from apwb.plotting.growth import add_growth_key, growth_panels

    maps = list(maps)
    if not maps:
        raise CaseError("maps: give one at least")
    figure, panels = growth_panels(len(maps))
    for each, panel in zip(maps, panels, strict=True):
        each.draw(panel)
    add_growth_key(figure, panels, unjudged=any(each.failures for each in maps))
    return figure


def _checked_slope(given: Any) -> float:
    try:
        if abs(slope := float(given)) <= 1e3:  # past it, round-off in q drowns a perturbation
            return slope
    except (TypeError, ValueError):
        pass
    raise CaseError(f"slope: must be a number from -1000 to 1000, not {given!r:.60}")


def _falling_gas(**keys: Any) -> Case:
    if np.ndim(keys["cells"]):
        raise CaseError("cells: must be one number, as the flow has one dimension")
    case = Case(epsilon=1, beta=1, domain=(0, 1), density=1, boundary="periodic", t_end=1, **keys)
    if not FEWEST_CELLS <= case.grid.size <= MOST_CELLS:
        raise CaseError(f"cells: must be from {FEWEST_CELLS} to {MOST_CELLS}, not {case.grid.size}")
    return case


def _values(case: Case, key: str, given: Any) -> Array:
    """Ascending, each once, and checked as the key of a case is."""
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not listed:
        raise CaseError(f"{key}: give one value at least")
    return np.unique([getattr(case.replace(**{key: each}), key) for each in listed])


def _uniform_flow(case: Case, slope: float) -> UniformFlow:
    # Differences of φ would vary in their last bits, which a stiff scheme magnifies.
    rises = np.full(case.grid.size + 1, slope * case.grid.dx)
    return UniformFlow(scheme_class(case.scheme), replace(case.problem(), rises=(rises,)), slope)
