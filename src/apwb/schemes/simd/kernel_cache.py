"""Compiled kernels on disk. Whatever goes wrong there, the kernel is compiled and the run goes on.

Numba's own cache will not do: it notices an edit only to the outermost function's file, stops at
a full disk or a damaged index, and takes its folder from a global setting. Ours needs names that
Numba does not promise to keep, so they are imported where their loss can be survived.
"""

import hashlib
import pickle
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from filelock import FileLock
from platformdirs import user_cache_path

from apwb.schemes import IMPORTED_AT

COMPILING = "Compiling the scheme, which can take a minute. Later runs start at once."

_PACKAGES = Path(__file__).parents[3]
_IMPORT = re.compile(rb"^(?:from|import) (apwb[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)
# Any other of Numba's settings may change the code, as OPT and LOOP_VECTORIZE do.
_IDLE_SETTINGS = re.compile(r".*(THREAD|CACHE|CUDA|COLOR|WARNINGS).*")
_has_announced = False


def keep_on_disk(compiled: Any, processor: object) -> None:
    """File a Numba dispatcher's machine code under a hash of all that it depends on."""
    try:
        from numba.core.compiler_lock import global_compiler_lock

        folder, compile_or_load = _folder(compiled.py_func, processor), compiled.compile
        compiled._cache = _Folder(folder, compiled._cache)
    except (ImportError, AttributeError):
        return
    if folder is None:
        return

    def one_process_at_a_time(signature: Any) -> Any:
        """Parallel jobs wait for the first to compile, which is quicker than all compiling."""
        with global_compiler_lock, ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # read-only, or a disk without locks
                folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(folder / "lock"))
            return compile_or_load(signature)

    compiled.compile = one_process_at_a_time


def _folder(function: Any, processor: object) -> Path | None:
    settings = {
        name: repr(value)
        for name, value in sorted(vars(numba.config).items())
        if name.isupper() and not _IDLE_SETTINGS.fullmatch(name)
    }
    versions = numba.__version__, llvmlite.__version__, sys.version
    digest = hashlib.sha256(repr((processor, versions, settings)).encode())
    try:
        for source in sorted(sources(Path(function.__code__.co_filename))):
            if IMPORTED_AT < source.stat().st_mtime <= time.time():
                return None  # edited under a running process, which may still hold the old code
            digest.update(_checksum(source.read_bytes()))
    except OSError:
        return None
    name = f"{function.__module__}.{function.__qualname__}-{digest.hexdigest()[:16]}"
    return Path(numba.config.CACHE_DIR or user_cache_path("apwb")) / name


def _announce() -> None:
    """Explain the wait, once in a process."""
    global _has_announced
    if not _has_announced and sys.stderr:
        with suppress(OSError, ValueError):
            print(COMPILING, file=sys.stderr, flush=True)
    _has_announced = True


def sources(file: Path) -> set[Path]:
    """A file and the modules of apwb that it imports, at any remove: all that it can inline."""
    found, waiting = set(), {file}
    while waiting:
        found.add(source := waiting.pop())
        waiting |= set(_imports(source)) - found
    return found


def _imports(source: Path) -> Iterator[Path]:
    for module, names in _IMPORT.findall(source.read_bytes()):
        path = _PACKAGES.joinpath(*module.decode().split("."))
        if path.is_dir():
            members = (path / f"{name.decode()}.py" for name in re.findall(rb"\w+", names))
            yield from filter(Path.is_file, [path / "__init__.py", *members])
        else:
            yield path.with_suffix(".py")


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


class _Folder:
    """A file for each signature. It starts with a checksum, so a damaged one counts as absent."""

    def __init__(self, folder: Path | None, no_cache: Any) -> None:
        self._folder, self._no_cache = folder, no_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._no_cache, name)

    def _file(self, signature: Any) -> Path:
        if self._folder is None:
            raise FileNotFoundError
        types = "; ".join(kind.name for kind in signature)
        return self._folder / f"{_checksum(types.encode()).hex()[:16]}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import its whole library, SciPy included, which our kernels never
        # call. Skipping that saves a third of a small run.
        with suppress(Exception):
            from numba.core.compiler import CompileResult

            stored = self._file(signature).read_bytes()
            if stored[:32] == _checksum(stored[32:]):
                return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        _announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            from numba.core.serialize import dumps

            if result.library.has_dynamic_globals:
                return  # it holds addresses of this process
            code, file = dumps(result._reduce()), self._file(signature)
            try:
                file.write_bytes(_checksum(code) + code)
            except OSError:
                file.unlink()  # on a full disk, leave the room to the results
