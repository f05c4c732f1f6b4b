"""What a plain loop needs, so that the compiler vectorises it."""

import struct
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload, register_jitable

from apwb.schemes.simd.compiler import inlined


@intrinsic
def rows_at(_: Any, names: Any, block: Any, starts: Any) -> Any:
    """The named tuple `names` of bare pointers, which begin at `block[starts[n]]`."""
    count = len(names.instance_class._fields)
    result = types.NamedUniTuple(types.CPointer(types.float64), count, names.instance_class)

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        data = context.make_array(block)(context, builder, operands[1]).data
        table = context.make_array(starts)(context, builder, operands[2]).data
        offsets = (builder.load(builder.gep(table, [ir.IntType(64)(n)])) for n in range(count))
        return context.make_tuple(builder, result, [builder.gep(data, [n]) for n in offsets])

    return result(names, block, starts), generate


@intrinsic
def row_at(_: Any, values: Any, start: Any) -> Any:
    """A bare pointer to `values[start]`. It checks nothing, and takes negative indices as such."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        data = operands[0]
        if isinstance(values, types.Array):
            data = context.make_array(values)(context, builder, data).data
        return builder.gep(data, [operands[1]])

    return types.CPointer(values.dtype)(values, types.intp), generate


@intrinsic
def no_overlap(_: Any) -> Any:
    """Promise that the calling function writes nothing that it reaches by two of its pointers.

    This is C's `restrict`. Without it the compiler gives up on a loop over many arrays.
    """

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> None:
        for argument in builder.function.args:
            if isinstance(argument.type, ir.PointerType):
                argument.add_attribute("noalias")

    return types.void(), generate


@intrinsic
def afresh(_: Any, counter: Any) -> Any:
    """`counter[0]`, read anew each time, since another thread writes it."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        data = context.make_array(counter)(context, builder, operands[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return types.int64(counter), generate


@register_jitable(forceinline=True, fastmath={"reassoc", "nsz"})
def plus(total: float, term: float) -> float:
    """A running sum, which the compiler may take in any order."""
    return total + term


@inlined
def highest(top: int, value: float) -> int:
    """A running maximum of magnitudes, kept as bits. NaN ranks above all, so it is never lost."""
    return max(top, int(np.float64(value).view(np.int64)) & (2**63 - 1))


def from_bits(bits: int) -> float:
    return struct.unpack("d", struct.pack("q", bits))[0]


@overload(from_bits, jit_options={"forceinline": True})
def _compiled_from_bits(bits: Any) -> Any:
    def view(bits: Any) -> Any:
        return np.int64(bits).view(np.float64)

    return view
