"""The gallery: each example's opening comment, and what the commands in it draw or print.

That comment is a title, then prose, then commands. Scripts and commands that draw are run.
"""

import ast
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

PAGE = "docs/site/gallery"
SCRATCH = "build/gallery"
PROGRAMS = {"apwb": [sys.executable, "-m", "apwb"], "python": [sys.executable]}


def _opening(example: Path) -> tuple[list[str], str]:
    """The lines of an example's opening comment or docstring, and the rest of it."""
    text = example.read_text("utf-8")
    lines = text.splitlines()
    if example.suffix == ".py":
        return (ast.get_docstring(ast.parse(text)) or example.name).splitlines(), ""
    comment = list(takewhile(lambda line: line.startswith("#"), lines))
    return [line[1:].strip() for line in comment] or [example.name], "\n".join(
        lines[len(comment) :]
    )


def _shown(command: str, folder: Path) -> Iterator[str]:
    """A command, then its printed text and its pictures."""
    yield f"```sh\n{command}\n```"
    program, *words = shlex.split(command)
    pictures = [word for word in words if word.endswith((".png", ".gif"))]
    if not (pictures or program == "python"):
        return
    done = subprocess.run([*PROGRAMS[program], *words], cwd=folder, capture_output=True, text=True)
    if done.returncode or re.sub(r"Compiling the scheme.*\n", "", done.stderr):
        raise ExtensionError(f"the gallery's `{command}` failed or warned:\n{done.stderr}")
    if not pictures:
        yield f"```text\n{done.stdout}```"
    for picture in pictures:
        yield f"![What the command writes to {picture}](/{SCRATCH}/{folder.name}/{picture})"


def _entry(example: Path, scratch: Path) -> Iterator[str]:
    (title, *lines), keys = _opening(example)
    commands = [line for line in lines if line.startswith(("apwb ", "python ", "snakemake "))]
    folder = scratch / example.stem
    shutil.copytree(example.parent, folder / "examples")
    yield f"## {title.rstrip('.')}"
    yield " ".join(line for line in lines if line not in commands).replace("*", r"\*")
    link = f"[`examples/{example.name}`](../../examples/{example.name})"
    yield f"The keys of {link}:\n\n```yaml\n{keys}\n```" if keys else f"The code is in {link}."
    for command in commands:
        yield from _shown(command, folder)


def _fill(app: Sphinx, page: str, source: list[str]) -> None:
    if page == PAGE:
        scratch, folder = app.srcdir / SCRATCH, app.srcdir / "examples"
        shutil.rmtree(scratch, ignore_errors=True)
        examples = [*sorted(folder.glob("*.yaml")), *sorted(folder.glob("*.py"))]
        source[0] += "".join(f"\n{part}\n" for each in examples for part in _entry(each, scratch))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _fill)
