"""Measurements that need a process of their own."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]


def python(*arguments: str, **environment: str) -> str:
    """What a new interpreter prints."""
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr.decode()[-3000:]}")
    return done.stdout.decode()


def apart(function: Callable[..., Any], *arguments: str | int, **environment: str) -> Any:
    """The result of a call in a new interpreter."""
    imports = f"import json; from {function.__module__} import {function.__name__} as function"
    printed = python("-c", f"{imports}; print(json.dumps(function(*{arguments!r})))", **environment)
    return json.loads(printed.splitlines()[-1])
