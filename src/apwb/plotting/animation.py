"""Snapshots as the frames of a GIF."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image
from scipy.spatial import KDTree

from apwb.io.atomic import through_memory
from apwb.plotting.canvas import add_title, new_figure
from apwb.plotting.labels import time_label
from apwb.plotting.maps import Painter, map_quantities, prepare_maps
from apwb.plotting.profiles import whole_line
from apwb.plotting.quantities import Show
from apwb.plotting.thinning import evenly, thinned
from apwb.result import Result, Snapshot

MAX_FRAMES = 300  # more snapshots than this are thinned evenly
FRAME_MILLISECONDS = 80


def save_animation(result: Result, show: Show, path: Path, *, arrows: bool = True) -> None:
    chosen = evenly(len(result.snapshots), MAX_FRAMES)

    def states() -> Iterator[Snapshot]:  # one at a time, since they may lie in a file
        return (result.snapshots[index] for index in chosen)

    if result.case.grid.ndim == 1:
        panels, paint = _prepare_curves(result, show, states)
    else:
        shown = map_quantities(result, show)
        groups, paint = prepare_maps(result, shown, states, 1, arrows, off_screen=True)
        panels = [panel for (panel,) in groups]
    figure: Any = panels[0].figure
    canvas = FigureCanvasAgg(figure)

    def frame(state: Snapshot) -> np.ndarray:
        added = paint(panels, state)
        add_title(panels[0], time_label(result.case, state.t, digits=4))
        canvas.draw()
        figure.set_layout_engine("none")  # keeps the axes still, and the frames quick
        for artist in added:
            artist.remove()
        return np.array(canvas.buffer_rgba())

    # One palette for all the frames, or the colours would flicker.
    palette = _palette([frame(result.snapshots[chosen[n]]) for n in evenly(len(chosen), 3)])
    first, *others = (_in_palette(frame(state), palette) for state in states())
    with through_memory(path) as buffer:
        options = {"append_images": others, "duration": FRAME_MILLISECONDS, "loop": 0}
        first.save(buffer, "GIF", save_all=True, **options)


def _palette(frames: list[np.ndarray]) -> np.ndarray:
    """White, fine steps among the common colours, and coarse ones that reach the rare."""
    picture, colours = Image.fromarray(np.vstack(frames)[..., :3]), [255, 255, 255]
    for count, method in (159, Image.Quantize.MEDIANCUT), (96, Image.Quantize.MAXCOVERAGE):
        colours += (picture.quantize(count, method).getpalette() or [])[: 3 * count]
    return np.array(colours, np.uint8).reshape(-1, 3)


def _in_palette(frame: np.ndarray, palette: np.ndarray) -> Image.Image:
    """Each pixel in the nearest colour. Pillow's own search is rough, and leaves bands."""
    used, which = np.unique(frame.view(np.uint32), return_inverse=True)
    nearest = KDTree(palette).query(used.view(np.uint8).reshape(-1, 4)[:, :3])[1]
    picture = Image.fromarray(nearest.astype(np.uint8)[which].reshape(frame.shape[:2]))
    picture.putpalette(palette.tobytes())
    return picture


def _prepare_curves(
    result: Result, show: Show, states: Callable[[], Iterator[Snapshot]]
) -> tuple[list[Axes], Painter]:
    section = whole_line(result, show)
    x, panels = section.x, new_figure(len(section.shown), off_screen=True)[1]
    for panel, shown in zip(panels, section.shown, strict=True):
        for state in states():  # the axes have to hold every frame
            values = shown.of(state)
            panel.update_datalim([(x[0], np.fmin.reduce(values)), (x[-1], np.fmax.reduce(values))])
        if shown.bed is not None:
            panel.update_datalim([(x[0], shown.bed.min())])
        section.draw_scenery(panel, shown.bed)
        panel.autoscale_view()
        section.label_axes(panel, shown)
        panel.set(xlim=panel.get_xlim(), ylim=panel.get_ylim())

    def paint(row: Sequence[Axes], state: Snapshot) -> list[Any]:
        added: list[Any] = []
        for panel, shown in zip(row, section.shown, strict=True):
            values = shown.of(state)
            added += panel.plot(*thinned(x, values), color="C0")
            if shown.bed is not None:
                added.append(section.draw_water(panel, shown.bed, values))
        return added

    return list(panels), paint
