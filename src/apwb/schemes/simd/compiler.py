"""Numba, set up once: strict arithmetic, and machine code kept on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.extending import register_jitable

from apwb.errors import CaseError
from apwb.schemes.simd.kernel_cache import keep_on_disk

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
    if numba.config.DISABLE_JIT:
        raise CaseError(
            "scheme: the built-in schemes run only compiled, so unset NUMBA_DISABLE_JIT. "
            "A debugger can follow `staggered-twin`, and the paper's in apwb.schemes.numpy_twin"
        )
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    processor = numba.config.CPU_NAME, binding.get_host_cpu_name(), sorted(cpu_features())
    keep_on_disk(compiled, processor)
    return cast(Function, compiled)


def cpu_features() -> set[str]:
    """The instruction sets that Numba compiles for; NUMBA_CPU_FEATURES overrides the host's."""
    listed = numba.config.CPU_FEATURES
    if listed is None:
        listed = binding.get_host_cpu_features().flatten()
    return {feature[1:] for feature in listed.split(",") if feature.startswith("+")}
