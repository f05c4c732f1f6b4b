"""Files that appear whole or not at all."""

import os
import tempfile
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from apwb.errors import CaseError

RESULT_SUFFIXES = (".csv", ".nc")
PLOT_SUFFIXES = (".png", ".pdf", ".svg")
ANIMATION_SUFFIXES = (".gif",)

_scratch_files: set[Path] = set()


def check_output(path: Path, suffixes: Collection[str]) -> None:
    """Refuse a path that could not be written, before any work is spent on its content."""
    if path.suffix.lower() not in suffixes:
        raise CaseError(f"cannot write {path}: its name must end in {' or '.join(suffixes)}")
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise CaseError(f"cannot write {path}: it is a folder, a device or read-only")
        if not path.resolve().parent.is_dir():
            raise CaseError(f"cannot write {path}: the folder {path.parent} does not exist")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise CaseError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def atomically(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` if the block succeeds."""
    target = Path(path).resolve()  # write through a link, not over it
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    _scratch_files.add(scratch)
    try:
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        if error.errno and str(error.filename) in ("None", str(scratch)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        scratch.unlink(missing_ok=True)
        _scratch_files.discard(scratch)


@contextmanager
def through_memory(path: Path) -> Iterator[BytesIO]:
    """Yield a buffer that becomes the file. HDF5 crashes if it meets a full disk itself."""
    buffer = BytesIO()
    yield buffer
    with atomically(path) as scratch:
        scratch.write_bytes(buffer.getbuffer())


def remove_scratch_files() -> None:
    """Clear up for a process that is about to exit without unwinding."""
    for scratch in _scratch_files:
        scratch.unlink(missing_ok=True)
