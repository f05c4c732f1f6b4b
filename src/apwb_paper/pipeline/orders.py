"""What a job is told, as a JSON file that is named after its content.

The name is the job's parameter, so Snakemake reruns exactly the jobs whose orders have changed.
"""

import hashlib
import json
import sys
from pathlib import Path
from typing import Any

from apwb.io.atomic import atomically
from apwb_paper.records import to_json

FOLDER = Path(".snakemake/apwb")


def stored(text: str, suffix: str) -> str:
    path = FOLDER / f"{hashlib.sha256(text.encode()).hexdigest()[:20]}{suffix}"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with atomically(path) as scratch:
            scratch.write_text(text, "utf-8")
    return str(path)


def write_order(**order: Any) -> str:
    return stored(to_json(order), ".json")


def read_order() -> dict[str, Any]:
    """The order that a script was given as its argument."""
    return json.loads(Path(sys.argv[1]).read_text("utf-8"))
