"""Snapshots as the frames of a GIF."""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from apwb.io.atomic import through_memory
from apwb.plotting.canvas import new_figure
from apwb.plotting.profiles import draw_ground, draw_water
from apwb.plotting.quantities import Quantity, axis_label, value_label
from apwb.result import Result

MAX_FRAMES = 300  # more snapshots than this are thinned evenly
FRAME_MILLISECONDS = 80


def save_animation(record: Result, shown: list[Quantity], path: Path) -> None:
    chosen = np.unique(np.linspace(0, len(record.snapshots) - 1, MAX_FRAMES).round().astype(int))
    snapshots, case, x = [record.snapshots[index] for index in chosen], record.case, record.x
    figure, panels = new_figure(len(shown), off_screen=True)
    for panel, quantity in zip(panels, shown, strict=True):
        for _, rho, q in snapshots:  # the axes have to hold every frame
            values = quantity.of(rho, q)
            panel.update_datalim([(x[0], np.fmin.reduce(values)), (x[-1], np.fmax.reduce(values))])
        panel.plot(x, values)
        if quantity.bed is not None:
            panel.update_datalim([(x[0], quantity.bed.min())])
            draw_ground(panel, x, quantity.bed)
        panel.set(xlabel=axis_label(case, "$x$", "x"), ylabel=quantity.label)
        panel.set(xlim=panel.get_xlim(), ylim=panel.get_ylim())
    title = figure.suptitle("t")
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # keeps the axes still, and the frames quick

    canvas, frames = FigureCanvasAgg(figure), []
    for t, rho, q in snapshots:
        waters = []
        for panel, quantity in zip(panels, shown, strict=True):
            panel.lines[0].set_ydata(quantity.against_x(rho, q))
            if quantity.bed is not None:
                waters.append(draw_water(panel, x, quantity.bed, rho))
        title.set_text(value_label(case, "t", float(f"{t:.4g}")))
        canvas.draw()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize())
        for water in waters:
            water.remove()
    with through_memory(path) as buffer:
        options = {"append_images": frames[1:], "duration": FRAME_MILLISECONDS, "loop": 0}
        frames[0].save(buffer, "GIF", save_all=True, **options)
