"""Numba, set up once: strict arithmetic, and a cache that is neither stale nor raced for."""

import hashlib
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from llvmlite import binding
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add is the only liberty taken, so NaN and infinity behave as IEEE 754 says.
# Kernels allocate nothing, so they can do without reference counts on their arrays.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False}


def inlined(function: Function) -> Function:
    """Let kernels call this function, at no cost for the call."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def routine(function: Function) -> Function:
    """Let kernels call this function, which is too large to be worth inlining."""
    return register_jitable(**_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    It must return plain tuples: Numba crashes if Ctrl-C arrives while it builds a named one.
    """
    folder = cache_folder()
    if folder is None:
        return numba.njit(nogil=True, **_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    if numba.config.DISABLE_JIT:
        return compiled
    compile_or_load = compiled.compile
    # Before it loads, Numba imports its whole library, SciPy included, which our kernels never
    # call. Skipping that saves a third of a small run. Without this private method we only wait.
    with suppress(AttributeError):
        compiled._cache.load_overload = compiled._cache._load_overload

    def one_process_at_a_time(signature: Any) -> Any:
        # Two writers can leave Numba's index pointing at each other's code.
        with FileLock(folder / f"{function.__module__}.{function.__name__}.lock"):
            return compile_or_load(signature)

    compiled.compile = one_process_at_a_time
    return cast(Function, compiled)


def cpu_features() -> set[str]:
    """The instruction sets that Numba compiles for; NUMBA_CPU_FEATURES overrides the host's."""
    listed = numba.config.CPU_FEATURES
    if listed is None:
        listed = binding.get_host_cpu_features().flatten()
    return {feature[1:] for feature in listed.split(",") if feature.startswith("+")}


@cache
def cache_folder() -> Path | None:
    """A writable folder named after the processor and every source that a kernel may inline.

    Numba by itself notices an edit only to the file that defines the outermost function.
    """
    target = (numba.__version__, numba.config.CPU_NAME, binding.get_host_cpu_name())
    digest = hashlib.sha256(repr((target, sorted(cpu_features()))).encode())
    package = Path(__file__).parents[2]
    for source in [package / "physics/boundaries.py", *sorted((package / "schemes").rglob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(numba.config.CACHE_DIR or user_cache_path("apwb"))
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None  # nowhere to write: compile in every process
    return folder
