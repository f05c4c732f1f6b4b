"""Fail the build if a built page leads nowhere, or loads anything from the network.

Links to other sites are not followed, so that the check works offline.
"""

import os
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str | None] = {""}
        #: The tag and the address of each link, image, script and style sheet.
        self.links: set[tuple[str, str]] = set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        self.anchors.add(attributes.get("id"))
        if address := attributes.get("href") or attributes.get("src"):
            self.links.add((tag, address))


def faults(site: Path) -> Iterator[str]:
    pages = {path: _Page(path) for path in sorted(site.rglob("*.html"))}
    for path, page in pages.items():
        name = path.relative_to(site)
        for tag, address in sorted(page.links):
            url = urlsplit(address)
            local = path.parent / unquote(url.path) if url.path else path
            target = Path(os.path.normpath(local))
            if url.scheme or url.netloc:
                if tag != "a" and url.scheme != "data":
                    yield f"{name} loads {address} from the network"
            elif not (target.is_file() and target.is_relative_to(site)):
                yield f"{name} links to {address}, which is not in the site"
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                yield f"{name} links to {address}, but that page has no such anchor"


def _check(app: Any, error: Exception | None) -> None:
    if not error and (found := list(faults(Path(app.outdir)))):
        raise SystemExit("\n".join(found))


def setup(app: Any) -> None:
    app.connect("build-finished", _check, priority=900)  # after every file has been copied
