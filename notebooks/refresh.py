"""Run the notebooks, and store their outputs in a form that GitHub and the manual can show.

python notebooks/refresh.py [NOTEBOOK ...]

A slider is stored as what it shows at first. A stored output that still matches is left as it is,
so that round-off makes no diff.
"""

import base64
import copy
import io
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.output_widget import OutputWidget
from nbformat import NotebookNode
from PIL import Image, ImageChops, ImageFilter
from traitlets.config import Config

from apwb.schemes.simd.kernel_cache import COMPILING

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.ipynb"))
WIDGET = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)", re.IGNORECASE)
PATH = re.compile(r"(?<![\w.)<])/[\w.-]+/[\w.-]+|\b[A-Z]:\\")
CELL_SECONDS = 600
#: How far a printed number may move, besides one unit of its last decimal.
RELATIVE, ROUND_OFF = 1e-3, 1e-11
#: Blurred by BLUR pixels, a curve that has moved by one pixel stays within SHADES of 255.
BLUR, SHADES = 2, 56


class UnfitOutputError(Exception):
    """An output that a reader should not meet."""


class _SilentOutput(OutputWidget):
    """Collects what a slider draws, without echoing it to the kernel.

    The echo uses the socket on which the cell's reply is awaited, and that reply can be missed.
    """

    def sync_state(self) -> None:
        pass


def executed(stored: NotebookNode, folder: Path) -> NotebookNode:
    """A copy with fresh outputs, and nothing of the kernel that made them."""
    notebook = copy.deepcopy(stored)
    client = NotebookClient(notebook, record_timing=False, resources={"metadata": {"path": folder}})
    client.timeout = CELL_SECONDS
    client.widget_registry["@jupyter-widgets/output"]["OutputModel"] = _SilentOutput
    with tempfile.TemporaryDirectory() as sockets:  # in place of open TCP ports
        client.update_config(Config(KernelManager={"transport": "ipc", "ip": f"{sockets}/kernel"}))
        client.execute()
    widgets = notebook.metadata.get("widgets", {}).get(WIDGET_STATE, {}).get("state", {})
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": stored.metadata.kernelspec, "language_info": {"name": "python"}}
    )
    for cell in _code_cells(notebook):
        still = [each for output in cell.outputs for each in _without_widgets(output, widgets)]
        shown = _without_notice(_joined([nbformat.from_dict(output) for output in still]))
        cell.outputs = _joined([_for_readers(output) for output in shown])
    return notebook


def stale_cells(stored: NotebookNode, fresh: NotebookNode) -> list[int]:
    """The code cells, counted from 1, whose stored outputs a reader could tell from fresh ones."""
    pairs = zip(_code_cells(stored), _code_cells(fresh), strict=True)
    return [
        count
        for count, (old, new) in enumerate(pairs, start=1)
        if len(old.outputs) != len(new.outputs) or not all(map(_same, old.outputs, new.outputs))
    ]


def refresh(path: Path) -> list[int]:
    """Replace the stale outputs of a notebook, and return their cells."""
    stored = nbformat.read(path, as_version=4)
    fresh = executed(stored, path.parent)
    stale = stale_cells(stored, fresh)
    for count, (old, new) in enumerate(zip(_code_cells(stored), _code_cells(fresh), strict=True)):
        if count + 1 not in stale:
            new.outputs = list(map(_for_readers, old.outputs))
    partial = path.with_name(f".{path.name}.partial")
    nbformat.write(fresh, partial)
    partial.replace(path)
    return stale


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _without_widgets(output: dict, widgets: dict) -> Iterator[dict]:
    """An output itself, or for `interact` a line with its settings and then what it drew."""
    if WIDGET not in output.get("data", {}):
        yield output
        return
    box = widgets[output["data"][WIDGET]["model_id"]]["state"]
    *sliders, shown = (
        widgets[name.removeprefix("IPY_MODEL_")]["state"] for name in box["children"]
    )
    settings = ", ".join(f"{slider['description']} = {_setting(slider)}" for slider in sliders)
    note = f"*Shown for {settings}. Run the notebook to get sliders.*"
    yield {"output_type": "display_data", "data": {"text/markdown": note}}
    yield from shown["outputs"]


def _setting(slider: dict) -> str:
    if "_options_labels" in slider:
        return slider["_options_labels"][slider["index"]]
    return f"{slider['value']:g}"


def _without_notice(outputs: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Whether the scheme had to be compiled depends on the cache, and not on the notebook."""
    for output in outputs:
        if output.get("name") == "stderr":
            output.text = output.text.replace(f"{COMPILING}\n", "")
        if output.get("text") != "":
            yield output


def _for_readers(output: NotebookNode) -> NotebookNode:
    """An output in its one best form. Errors, warnings and paths are refused."""
    if output.output_type == "error":  # a slider catches those of its function
        raise UnfitOutputError(f"an error: {output.ename}: {output.evalue}")
    if output.get("name") == "stderr":
        raise UnfitOutputError(f"a raw warning: {output.text}")
    form, content = _content(output)
    if form == "image/png":
        content = _with_palette(content)
    elif path := PATH.search(content):
        raise UnfitOutputError(f"a path: {path[0]}")
    if output.output_type == "stream":
        return output
    return nbformat.v4.new_output("display_data", {form: content})


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """The kernel cuts printed text into pieces by the clock; put them together again."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _content(output: NotebookNode) -> tuple[str, str]:
    if output.output_type == "stream":
        return "stream", output.text
    forms = "image/png", "text/markdown", "text/html", "text/plain"
    return next(
        ((form, output.data[form]) for form in forms if form in output.get("data", {})),
        (output.output_type, ""),
    )


def _picture(png: str) -> Image.Image:
    return Image.open(io.BytesIO(base64.b64decode(png)))


def _with_palette(png: str) -> str:
    """The picture in 256 colours, at a third of the size."""
    picture, buffer = _picture(png), io.BytesIO()
    if picture.mode == "P":
        return png
    picture.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(
        buffer, "png", optimize=True
    )
    return base64.b64encode(buffer.getvalue()).decode()


def _same(old: NotebookNode, new: NotebookNode) -> bool:
    (old_form, before), (form, now) = _content(old), _content(new)
    return old_form == form and (same_picture if form == "image/png" else same_text)(before, now)


def same_picture(old: str, new: str) -> bool:
    """Whether two PNGs in base 64 look alike."""
    before, now = (
        _picture(png).convert("RGB").filter(ImageFilter.BoxBlur(BLUR)) for png in (old, new)
    )
    return before.size == now.size and max(ImageChops.difference(before, now).tobytes()) <= SHADES


def same_text(old: str, new: str) -> bool:
    """Whether two texts have the same words, and nearly the same numbers between them."""
    before, now = NUMBER.split(old), NUMBER.split(new)
    words = [[each.split() for each in pieces[::2]] for pieces in (before, now)]
    return words[0] == words[1] and all(map(_same_number, before[1::2], now[1::2]))


def _same_number(old: str, new: str) -> bool:
    digits, _, exponent = old.lower().partition("e")
    decimals = len(digits.partition(".")[2])
    last_place = float(f"1.01e{int(exponent or 0) - decimals}") if decimals else 0
    allowed = max(last_place, RELATIVE * abs(float(old)), ROUND_OFF)
    return old == new or abs(float(new) - float(old)) <= allowed


if __name__ == "__main__":
    for notebook_path in list(map(Path, sys.argv[1:])) or NOTEBOOKS:
        try:
            cells = refresh(notebook_path)
        except UnfitOutputError as unfit:
            sys.exit(f"{notebook_path.name} is left as it was, because it shows {unfit}")
        print(f"{notebook_path.name}: {f'refreshed cells {cells}' if cells else 'up to date'}")
