"""Fields in two dimensions as maps: water over shaded ground, or gas."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import ScalarFormatter

from apwb.cases.keys import WATER
from apwb.physics.grid import Array
from apwb.plotting.arrows import Arrows, brisk_speed, draw_arrows, draw_key, pick_arrows
from apwb.plotting.canvas import SOLID_COLOUR, add_title, blank_figure, given_panels, plain_ticks
from apwb.plotting.colours import Scale, colour_scale, shaded_ground
from apwb.plotting.labels import as_text, axis_label
from apwb.plotting.quantities import Quantity, Show, named, quantity, without_solids
from apwb.plotting.thinning import block_size, coarsened
from apwb.result import Result, Snapshot

#: Water is opaque from this share of the greatest depth, or from this many metres if that is less.
#: Thinner films let the ground show through, and are left out below `_DRY` times that depth.
_OPAQUE_SHARE, _OPAQUE_METRES, _DRY = 0.02, 0.05, 0.02
#: Gas below this share of the greatest density gets no arrow.
_THIN_GAS = 1e-2
#: A domain that is longer than this many widths is drawn stretched, or it would be a mere line.
_LONGEST = 12
_MOST_NAMED_GAUGES = 12


class Atlas:
    """Maps of one domain, all of one size, and what they share."""

    def __init__(self, result: Result, count: int, top_rho: float) -> None:
        """There will be `count` maps, of states whose greatest density is `top_rho`."""
        self._result, self._grid = result, result.case.grid
        self._is_water = result.case.vocabulary == WATER
        self._opaque = min(_OPAQUE_SHARE * top_rho, _OPAQUE_METRES) or _OPAQUE_METRES
        x, y = self._grid.axes
        shape = (x.high - x.low) / (y.high - y.low)
        drawn = float(np.clip(shape, 1 / _LONGEST, _LONGEST))
        self._stretch = shape / drawn
        self.columns = 1 if drawn > 3 else count if drawn < 0.4 else 2 if count == 4 else 3
        self.columns = min(self.columns, count)
        area = 22 if count == 1 else 11 if count > 2 else 15
        width = min(math.sqrt(area * drawn), 9.0, 6.0 * drawn)
        self.inches = width, width / drawn
        rows, columns = block_size(self._grid.shape)
        self._pixel = columns * x.width, rows * y.width
        self._ground = None
        if self._is_water:
            bed = coarsened(without_solids(result, result.z), "mean")
            self._ground = shaded_ground(bed, *self._pixel)

    def figure(self, groups: int, each: int, off_screen: bool = False) -> list[list[Axes]]:
        """Panels in `groups` of `each`. A group shares a colour bar, and takes whole rows."""
        columns = self.columns if each == 1 else min(self.columns, each)
        slots = 1 if each == 1 else columns * math.ceil(each / columns)
        rows, bars = math.ceil(groups * slots / columns), columns if each == 1 else 1
        width = columns * (self.inches[0] + 0.3) + 2.0 * bars
        size = width, rows * (self.inches[1] + 0.45) + 0.6
        figure = blank_figure(size, "compressed", off_screen)
        panels = [
            [figure.add_subplot(rows, columns, group * slots + n + 1) for n in range(each)]
            for group in range(groups)
        ]
        for group in panels:
            for n, panel in enumerate(group):
                self.frame(panel)
                if n % columns:
                    panel.tick_params(labelleft=False)
                    panel.set_ylabel("")
                if n + columns < each:
                    panel.tick_params(labelbottom=False)
                    panel.set_xlabel("")
        return panels

    def frame(self, panel: Axes) -> None:
        """Draw all that does not move: the axes, the ground and the solids."""
        case, solid = self._result.case, self._result.solid
        if self._ground is not None:
            self._image(panel, self._ground, zorder=0, interpolation="bilinear")
        if solid is not None:
            is_solid = coarsened(solid, "max")[..., None]
            self._image(panel, (is_solid * to_rgba(SOLID_COLOUR)), zorder=2)
        panel.set_aspect(self._stretch)
        for n, ticks in enumerate((panel.xaxis, panel.yaxis)):
            axis, stretch = self._grid.axes[n], self._stretch ** (1 - 2 * n)
            note = f", with ${'yx'[n]}$ stretched × {stretch:.3g}" * (stretch > 1)
            ticks.set_label_text(axis_label(case, f"${'xy'[n]}$", "x") + note)
            plain_ticks(ticks, axis.low, axis.high, self.inches[n])
        self._mark_gauges(panel)
        self._show_the_domain(panel)

    def pixels(self, values: Array, rho: Array | None) -> Array:
        """A field at the size that it is drawn, with NaN in solids and where `rho` is dry."""
        if self._is_water and rho is not None:
            values = np.where(rho > _DRY * self._opaque, values, np.nan)
        return coarsened(without_solids(self._result, values))

    def paint(self, panel: Axes, pixels: Array, scale: Scale, rho: Array | None) -> Any:
        """Given the depth `rho`, thin water is drawn faint."""
        alpha = None
        if self._is_water and rho is not None:
            alpha = np.clip(coarsened(rho, "max") / self._opaque, 0, 1) ** 2
        image = self._image(panel, pixels, cmap=scale.cmap, norm=scale.norm, alpha=alpha, zorder=1)
        self._show_the_domain(panel)
        return image

    def arrows(self, rho: Array, q: Array) -> Arrows:
        least = self._opaque / 2 if self._is_water else _THIN_GAS * rho.max()
        return pick_arrows(self._grid, rho, q, rho > least, self.inches)

    def colour_bar(self, panels: Sequence[Axes], scale: Scale, label: str) -> None:
        rows = math.ceil(len(panels) / self.columns)
        below = rows * self.inches[1] < 1.8  # too low a bar has no room for its label
        length = self.inches[0] if below else rows * self.inches[1]
        low, high = scale.get_clim()
        panels[0].figure.colorbar(
            scale,
            ax=list(panels),
            label=label,
            extend=scale.exceeded,
            format=ScalarFormatter(useOffset=bool(high - low < 1e-7 * abs(high))),
            location="bottom" if below else "right",
            aspect=length / 0.17,
            fraction=0.3,
            pad=0.06 if below else 0.025,
        )

    def _mark_gauges(self, panel: Axes) -> None:
        gauges: dict[str, Any] = self._result.case.gauges or {}
        x = self._grid.axes[0]
        look: dict[str, Any] = {"path_effects": [withStroke(linewidth=2, foreground="white")]}
        for name, place in gauges.items():
            panel.plot(*place, "o", color="#d62728", markersize=3.5, zorder=4, **look)
            if len(gauges) <= _MOST_NAMED_GAUGES:
                leftward = place[0] > (x.low + x.high) / 2  # so that it stays on the map
                panel.annotate(
                    as_text(name),
                    place,
                    xytext=(-5 if leftward else 5, 0),
                    textcoords="offset points",
                    ha="right" if leftward else "left",
                    va="center",
                    fontsize="x-small",
                    zorder=4,
                    in_layout=False,
                    **look,
                )

    def _image(self, panel: Axes, pixels: Array, **look: Any) -> Any:
        (x, y), (rows, columns) = self._grid.axes, pixels.shape[:2]
        extent = x.low, x.low + columns * self._pixel[0], y.low, y.low + rows * self._pixel[1]
        look.setdefault("interpolation", "nearest")
        return panel.imshow(pixels, origin="lower", extent=extent, aspect=self._stretch, **look)

    def _show_the_domain(self, panel: Axes) -> None:
        x, y = self._grid.axes
        panel.set(xlim=(x.low, x.high), ylim=(y.low, y.high))


#: Draws a state on a panel for each quantity, and returns what it added.
Painter = Callable[[Sequence[Axes], Snapshot], list[Any]]


def map_quantities(result: Result, show: Show) -> list[Quantity]:
    """By default water shows its depth. A sea shows its surface, or the bed would hide waves.

    If there is never any water, the bed is the default, and is all the surface that there is.
    """
    is_water = result.case.vocabulary == WATER
    if is_water and not any(state.rho.any() for state in result.snapshots):
        names = named(result.case, show)
        return [quantity("bed" if name == "surface" else name, result) for name in names]
    if show is None and is_water:
        wet = result.rho > _OPAQUE_SHARE * result.rho.max()
        is_sea = wet.mean() > 0.5 and result.surface[wet].std() < 0.5 * result.rho[wet].std()
        show = "surface" if is_sea else "depth"
    return [quantity(name, result) for name in named(result.case, show)]


def prepare_maps(
    result: Result,
    shown: list[Quantity],
    states: Callable[[], Any],
    each: int,
    arrows: bool = True,
    axes: Any = None,
    off_screen: bool = False,
) -> tuple[list[list[Axes]], Painter]:
    """`each` panels for every quantity, on scales that hold all the `states()`, and a painter."""
    top_rho = max(float(state.rho.max()) for state in states())
    atlas = Atlas(result, len(shown) * each, top_rho)
    if axes is None:
        panels = atlas.figure(len(shown), each, off_screen)
    else:
        panels = [[panel] for panel in given_panels(axes)[: len(shown)]]
        for (panel,) in panels:
            atlas.frame(panel)

    def cover(what: Quantity, state: Snapshot) -> Array | None:
        return None if what.name == "bed" else state.rho  # the bed is there, wet or dry

    def pixels(what: Quantity, state: Snapshot) -> Array:
        return atlas.pixels(what.of(state), cover(what, state))

    scales = [colour_scale(what.name, (pixels(what, s) for s in states())) for what in shown]
    for group, what, scale in zip(panels, shown, scales, strict=False):
        atlas.colour_bar(group, scale, what.label)
    sets = (atlas.arrows(state.rho, state.q) for state in states())
    speed = brisk_speed(result.case, sets, top_rho) if arrows else 0.0
    if speed:
        draw_key(panels[0][min(atlas.columns, each) - 1], result.case, speed, atlas.inches)

    def paint(row: Sequence[Axes], state: Snapshot) -> list[Any]:
        added = [
            atlas.paint(panel, pixels(what, state), scale, cover(what, state))
            for panel, what, scale in zip(row, shown, scales, strict=False)
        ]
        if speed:
            added.append(draw_arrows(row[0], atlas.arrows(state.rho, state.q), speed))
        return added

    return panels, paint


def plot_maps(
    result: Result,
    titled: Sequence[tuple[str, Snapshot]],
    shown: list[Quantity],
    arrows: bool = True,
    axes: Any = None,
) -> Figure:
    """A map of each state for each quantity. Arrows go on those of the first."""
    states = [state for _, state in titled]
    panels, paint = prepare_maps(result, shown, lambda: states, len(states), arrows, axes)
    for row, (title, state) in zip(zip(*panels, strict=True), titled, strict=True):
        paint(row, state)
        for panel in row:
            add_title(panel, title)
    figure: Any = panels[0][0].figure
    return figure
