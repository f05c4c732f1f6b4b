"""Quick looks at a user's own runs. The paper's figures are in `apwb_paper`."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from PIL import Image

from apwb.errors import CaseError
from apwb.io.atomic import ANIMATION_SUFFIXES, PLOT_SUFFIXES, atomically, check_output
from apwb.solution import Solution

if TYPE_CHECKING:
    import pandas as pd

_DASHES = ("-", "--", "-.", ":")
_MOST_IN_A_LEGEND = 6
MAX_FRAMES = 300  # more snapshots than this are thinned evenly


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Shows in a notebook that has not imported pyplot."""
        from io import BytesIO

        buffer = BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def new_figure(panels: int) -> tuple[Figure, Any]:
    """A row of panels, managed by pyplot only if the user has imported it, for `plt.show()`."""
    options: dict[str, Any] = {"figsize": (4.4 * panels, 3.4), "layout": "constrained"}
    pyplot = sys.modules.get("matplotlib.pyplot")
    in_notebook = "ipykernel" in sys.modules  # where pyplot would show it a second time
    figure = pyplot.figure(**options) if pyplot and not in_notebook else _Figure(**options)
    return figure, figure.subplots(1, panels, squeeze=False)[0]


def plot_solution(solution: Solution, axes: Any = None, label: str | None = None) -> Figure:
    if axes is None:
        axes = new_figure(2)[1]
    if isinstance(axes, str | Path):
        raise CaseError("axes: must be Matplotlib axes; to save, use plot().savefig(path)")
    panels = np.ravel(axes)[:2]
    figure, many = panels[0].figure, len(solution.snapshots) > _MOST_IN_A_LEGEND
    shades = ScalarMappable(
        Normalize(solution.snapshots[0].t, solution.t),
        ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 256))),
    )
    for panel, name, symbol in zip(panels, ("rho", "q"), (r"$\rho$", "$q$"), strict=False):
        for snapshot in solution.snapshots:
            words = [label] if label else []
            words += [f"t = {snapshot.t:g}"] * (not label or len(solution.snapshots) > 1)
            look = {"linestyle": _DASHES[len(panel.lines) % 4], "label": ", ".join(words)}
            shade = {"color": shades.to_rgba(np.array(snapshot.t))}
            panel.plot(solution.x, getattr(snapshot, name), **(shade if many else look))
        panel.set(xlabel="$x$", ylabel=symbol)
    if many:
        figure.colorbar(shades, ax=list(panels), label="$t$")
    else:
        panels[0].legend(frameon=False)
    return figure


def plot_together(solutions: Mapping[str, Solution]) -> Figure:
    figure, axes = new_figure(2)
    for name, solution in solutions.items():
        last = Solution(solution.case, solution.snapshots[-1:], solution.totals)
        plot_solution(last, axes, name.replace("$", r"\$"))  # a name is not mathematics
    return figure


def plot_convergence(table: "pd.DataFrame") -> Figure:
    figure, (panel,) = new_figure(1)
    for column, symbol, look in (("error_rho", r"$\rho$", "o-"), ("error_q", "$q$", "s--")):
        if column in table and (table[column] > 0).any():
            panel.loglog(table["cells"], table[column], look, label=symbol)
            panel.legend(frameon=False)
    panel.set(xlabel="cells", ylabel="error")
    panel.set_xticks(table["cells"], map(str, table["cells"]))
    panel.set_xticks([], minor=True)
    return figure


def save_figure(figure: Figure, path: Path) -> None:
    check_output(path, PLOT_SUFFIXES)
    with atomically(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=150)


def save_animation(solution: Solution, path: Path) -> None:
    check_output(path, ANIMATION_SUFFIXES)
    snapshots = solution.snapshots
    if len(snapshots) < 2:
        raise CaseError("times: an animation needs snapshots; add some to the case")
    figure = Figure(figsize=(8.8, 3.4), layout="constrained")
    lines = []
    for panel, column, symbol in zip(
        figure.subplots(1, 2), (1, 2), (r"$\rho$", "$q$"), strict=True
    ):
        extremes = [(np.min(each[column]), np.max(each[column])) for each in snapshots]
        panel.update_datalim([(solution.x[0], value) for value in np.ravel(extremes)])
        lines += panel.plot(solution.x, snapshots[0][column])
        panel.set(xlabel="$x$", ylabel=symbol)
    title = figure.suptitle("t")
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # keeps the axes still, and the frames quick

    canvas, frames = FigureCanvasAgg(figure), []
    shown = np.unique(np.linspace(0, len(snapshots) - 1, MAX_FRAMES).round().astype(int))
    for t, rho, q in (snapshots[index] for index in shown):
        lines[0].set_ydata(rho)
        lines[1].set_ydata(q)
        title.set_text(f"t = {t:.4g}")
        canvas.draw()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize())
    with atomically(path) as scratch:
        frames[0].save(
            scratch, "GIF", save_all=True, append_images=frames[1:], duration=100, loop=0
        )
