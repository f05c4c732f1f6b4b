"""Follow a walk-through of the manual as a reader would, from an empty folder.

A block whose paragraph ends in a file's name and a colon, like "Save this as `case.yaml`:", is
saved under that name. A block of `sh` is run, unless `<!-- not run -->` stands before it.

To renew the pictures that a page shows:  python tests/walkthrough.py docs/own_scheme.md
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_BLOCK = re.compile(r"^([^\n]*)\n+```(\w*)\n(.*?)^```$", re.M | re.S)
_NEXT = "-- the next block --"


def follow(page, folder):
    """What each block of commands printed. A command that fails or warns is an AssertionError."""
    script = []
    for before, language, text in _BLOCK.findall(Path(page).read_text("utf-8")):
        if before == "<!-- not run -->":
            continue
        if language == "sh":
            script += [text, f"echo {shlex.quote(_NEXT)}"]
        else:
            name = re.search(r"`([\w.-]+\.\w+)`:$", before)
            assert name, f"the block after {before!r} is neither saved nor run"
            script.append(f"printf %s {shlex.quote(text)} > {name[1]}")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["bash", "-e", "-o", "pipefail", "-c", "\n".join(script)]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr.lower(), done.stderr
    return done.stdout.split(_NEXT + "\n")[:-1]


def pictures(page, folder):
    """For each picture that the page shows, the file of that name which its commands made."""
    shown = re.findall(r"!\[[^\]]*\]\(([^)]+)\)", Path(page).read_text("utf-8"))
    made = {path.name: path for path in Path(folder).rglob("*")}
    return {Path(page).parent / link: made[Path(link).name] for link in shown}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(*follow(sys.argv[1], scratch), sep="\n")
        for stored, fresh in pictures(sys.argv[1], scratch).items():
            shutil.copyfile(fresh, stored)
