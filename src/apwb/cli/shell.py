"""How the command speaks and stops: a line for each error or warning, and an exit status."""

import os
import signal
import sys
import warnings
from functools import partial
from typing import Any, NoReturn

import click

import apwb
from apwb.io.atomic import remove_scratch_files
from apwb.observers.base import ANY_NUMBER, Moment, Observer


class TimeReached(Observer):
    """How far the command's run has come, to be told if it is interrupted."""

    t: float | None = None

    def on_step(self, now: Moment) -> None:
        self.t = now.t

    on_start = on_step

    def patience(self, now: Moment) -> int:
        return ANY_NUMBER


class Commands(click.Group):
    """Turns our errors and warnings into one line each, and into the exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        stop = partial(_stop, ctx.ensure_object(TimeReached))
        usual = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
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


def _stop(reached: TimeReached, number: int, _: object) -> NoReturn:
    # Not an exception: one raised while Numba compiles can be swallowed, and the run go on.
    remove_scratch_files()
    when = "" if reached.t is None else f" at t = {reached.t:g}"
    os.write(2, f"\ninterrupted{when}\n".encode())
    os._exit(128 + number)
