"""How the command speaks and stops: a line for each error or warning, and an exit status."""

import os
import signal
import sys
import warnings
from typing import Any, NoReturn

import click

import apwb
from apwb.io.atomic import remove_scratch_files


class Commands(click.Group):
    """Turns our errors and warnings into one line each, and into the exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        usual = {number: signal.signal(number, _stop) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            with warnings.catch_warnings(action="default", category=apwb.SolverWarning):
                warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
                return super().invoke(ctx)
        except apwb.CaseError as error:
            _fail(str(error), status=2)
        except apwb.SolverError as error:
            _fail(str(error), status=1)
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), status=1)
        except MemoryError:
            _fail("out of memory; use fewer cells or snapshots", status=1)
        finally:
            for number, handler in usual.items():
                signal.signal(number, handler)


def say(message: str) -> None:
    clear_progress_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    click.echo(clear_progress_bar + message, err=True)


def _fail(message: str, status: int) -> NoReturn:
    for line in message.splitlines():
        say(f"error: {line}")
    sys.exit(status)


def _stop(number: int, _: object) -> NoReturn:
    # Not an exception: one raised while Numba compiles can be swallowed, and the run go on.
    remove_scratch_files()
    os.write(2, b"\ninterrupted\n")
    os._exit(128 + number)
