"""Fill in a page's markers, `<!--topic.name-->value<!--/-->`, which Markdown does not show."""

import re
import runpy
from collections.abc import Callable
from functools import cache
from pathlib import Path

from apwb.errors import unknown
from apwb_paper.settings import ROOT

TOPICS = ROOT / "docs/numbers"
#: Code comes first, so that a page can show a marker as an example.
_MARKED = re.compile(
    r"^```.*?^```|`[^`\n]*`"
    r"|<!--\s*(?P<name>\w+\.[\w.-]+?)\s*-->(?P<rest>(?:(?!<!--).)*<!--/-->)?|(?P<stray><!--/-->)",
    re.S | re.M,
)


class MarkerError(ValueError):
    """A marker that cannot be filled in."""


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@cache
def _numbers(topic: str) -> dict[str, object]:
    topics = sorted(file.stem for file in TOPICS.glob("*.py"))
    if topic not in topics:
        raise MarkerError(unknown("topic", topic, topics))
    return dict(runpy.run_path(str(TOPICS / f"{topic}.py"))["numbers"]())


def look_up(name: str) -> str:
    topic, _, key = name.partition(".")
    numbers = _numbers(topic)
    if key not in numbers:
        raise MarkerError(unknown(f"number of {topic}", key, numbers))
    if isinstance(numbers[key], float):
        raise MarkerError(f"{name} is not rounded; pass it through `number` or `percent`")
    return str(numbers[key])


def filled(page: str, value_of: Callable[[str], str] = look_up) -> str:
    def fill(marker: re.Match[str]) -> str:
        name, before = marker["name"], page[: marker.start()].split("\n")
        if not (name or marker["stray"]):
            return marker[0]
        try:
            if not marker["rest"]:
                raise MarkerError("a marker is written <!--topic.name-->value<!--/-->")
            value = value_of(name)
            if "\n" in value:
                return f"<!--{name}-->\n\n{value.strip()}\n\n<!--/-->"
            # Markdown takes a line that starts with a comment for HTML, and breaks the paragraph.
            if re.fullmatch(r"[\s>]*(?:[-*+]\s+|\d+\.\s+)?", before[-1]):
                raise MarkerError(f"{name} starts a line; put a word before it")
        except MarkerError as error:
            raise MarkerError(f"line {len(before)}: {error}") from None
        return f"<!--{name}-->{value}<!--/-->"

    return _MARKED.sub(fill, page)
