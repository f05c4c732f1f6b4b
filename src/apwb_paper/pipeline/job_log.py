"""A job's log file."""

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send what the block prints to the log. An error goes there and to the terminal."""
    with Path(path).open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except BaseException:
            traceback.print_exc()
            raise
        print(f"CPU time, start-up included: {time.process_time():.2f} s")
