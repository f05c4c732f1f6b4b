"""Packs: several doubles that a kernel treats as one number, in SIMD registers.

Arithmetic on packs reads like scalar code and is vectorised by construction. Unlike a loop left
to the auto-vectoriser, it can pass fluxes from cell to cell in registers, and branch to a rare
slow path. Floats mix freely with packs, and the lanewise functions also take floats alone.

Nothing here checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from apwb.memory import aligned_zeros
from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import cpu_features

Pack: TypeAlias = Any
#: A bare pointer to doubles. It is cheap to pass, and a negative index reaches into the padding.
Row: TypeAlias = Any

# Two registers a pack: while one waits for a result, the other keeps the processor busy.
LANES = 16 if "avx512f" in cpu_features() else 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX, _BITS = ir.IntType(32), ir.IntType(64)


class _PackType(types.Type):
    """Numba's name for a pack."""


_PACK = _PackType("Pack")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def padded(*filled: tuple[Array, float]) -> list[Array]:
    """Copies, each with a pack of its fill beyond the ends, and index 1 starting a cache line."""
    stride = 8 * ((max(len(values) for values, _ in filled) + 2 * LANES) // 8 + 1 | 1)
    storage, start, views = aligned_zeros(len(filled) * stride, first=LANES + 1), 0, []
    for values, fill in filled:
        storage[start : start + stride] = fill
        views.append(storage[start + LANES : start + LANES + len(values)])
        views[-1][:], start = values, start + stride
    return views


def _shuffle(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, LANES)(list(lanes)))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    one = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, one, one, [0] * LANES)


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """The code generator that applies `emit` after giving all operands the result's type."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        values = [
            value if kind == _PACK else context.cast(builder, value, kind, types.float64)
            for value, kind in zip(operands, signature.args, strict=True)
        ]
        if _PACK in signature.args:
            values = [_spread(builder, value) for value in values]
        return emit(builder, *values)

    return generate


def _typed(emit: Callable[..., Any], *operands: Any, result: Any = None) -> Any:
    widest = _PACK if _PACK in operands else types.float64
    return (result or widest)(*operands), _lanewise(emit)


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _PACK if _PACK in (a, b) else None)
    generate = _lanewise(lambda b, x, y: getattr(b, instruction)(x, y, flags=["contract"]))
    for operands in ((_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType)):
        lower_builtin(symbol, *operands)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, ir.VectorType(_BITS, LANES) if value.type == _VECTOR else _BITS)


def _on_bits(instruction: str, constant: int) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, value)
        operand = bits.type([constant] * LANES if value.type == _VECTOR else constant)
        return builder.bitcast(getattr(builder, instruction)(bits, operand), value.type)

    return emit


def _call(builder: Any, name: str, result: Any, *operands: Any) -> Any:
    signature = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), operands)


def _address(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
    data = operands[0]
    if isinstance(signature.args[0], types.Array):
        data = context.make_array(signature.args[0])(context, builder, data).data
    return builder.bitcast(builder.gep(data, [operands[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """`array[start : start + LANES]`, where a negative start reaches into the padding."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.load(_address(context, builder, signature, operands), align=8)

    return _PACK(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, start: Any, pack: Any) -> Any:
    """`array[start : start + LANES] = pack`."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> None:
        builder.store(operands[2], _address(context, builder, signature, operands), align=8)

    return types.void(array, types.intp, _PACK), generate


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """The pack with `value` in every lane."""
    return _typed(_spread, value, result=_PACK)


@intrinsic
def shift_in(_: Any, before: Any, pack: Any) -> Any:
    """Each lane's left neighbour: the last lane of `before`, then all but the last of `pack`."""
    lanes = range(LANES - 1, 2 * LANES - 1)
    return _typed(lambda b, x, y: _shuffle(b, x, y, lanes), before, pack)


@intrinsic
def first_lanes(_: Any, count: Any, pack: Any, rest: Any) -> Any:
    """The first `count` lanes of `pack`, and the others from `rest`."""
    lanes = _VECTOR([float(lane) for lane in range(LANES)])
    return _typed(
        lambda b, n, x, y: b.select(b.fcmp_ordered("<", lanes, n), x, y), count, pack, rest
    )


@intrinsic
def if_positive(_: Any, test: Any, then: Any, otherwise: Any) -> Any:
    """`then if test > 0 else otherwise`, without a branch."""
    return _typed(
        lambda b, t, x, y: b.select(b.fcmp_ordered(">", t, t.type(None)), x, y),
        *(test, then, otherwise),
    )


def larger(first: Any, second: Any) -> Any:
    """In Python it takes arrays too, so that a twin and its kernel can share a formula."""
    return np.maximum(first, second)


def smaller(first: Any, second: Any) -> Any:
    return np.minimum(first, second)


def _define_choice(function: Callable[..., Any], test: str) -> None:
    type_callable(function)(lambda _: lambda a, b: _PACK if _PACK in (a, b) else types.float64)
    generate = _lanewise(lambda b, x, y: b.select(b.fcmp_ordered(test, x, y), x, y))
    lower_builtin(function, types.Any, types.Any)(generate)


_define_choice(larger, ">")
_define_choice(smaller, "<")


@intrinsic
def magnitude(_: Any, value: Any) -> Any:
    return _typed(_on_bits("and_", 2**63 - 1), value)


@intrinsic
def any_above(_: Any, pack: Any, limit: Any) -> Any:
    """Whether any lane is above `limit`."""

    def emit(builder: Any, x: Any, y: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered(">", x, y), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return _typed(emit, pack, limit, result=types.boolean)


@intrinsic
def worst(_: Any, first: Any, second: Any) -> Any:
    """The larger by bit pattern, in which NaN and all negative numbers rank above infinity.

    One running `worst` thus finds the maximum of a sound field, and any fault in an unsound one.
    """
    return _typed(
        lambda b, x, y: b.select(b.icmp_unsigned(">", _bits(b, x), _bits(b, y)), x, y),
        *(first, second),
    )


@intrinsic
def worst_lane(_: Any, pack: Any) -> Any:
    """`worst` over the lanes of one pack."""

    def emit(builder: Any, x: Any) -> Any:
        top = _call(builder, f"llvm.vector.reduce.umax.v{LANES}i64", _BITS, _bits(builder, x))
        return builder.bitcast(top, ir.DoubleType())

    return _typed(emit, pack, result=types.float64)


@intrinsic
def exponent_to_low_bits(_: Any, value: Any) -> Any:
    """The bits of a positive double moved down by 52, set into the double 2⁵²."""
    down, into = _on_bits("lshr", 52), _on_bits("or_", 0x433 << 52)
    return _typed(lambda b, x: into(b, down(b, x)), value)


@intrinsic
def low_bits_to_exponent(_: Any, value: Any) -> Any:
    """The double whose exponent field is the low bits of `value`."""
    return _typed(_on_bits("shl", 52), value)


@intrinsic
def polynomial(_: Any, coefficients: Any, x: Any) -> Any:
    """Σ coefficients[n] xⁿ, by Horner's rule in x², whose two chains run side by side."""

    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        terms, point = cgutils.unpack_tuple(builder, operands[0]), operands[1]
        if x == _PACK:
            terms = [_spread(builder, term) for term in terms]

        def horner(terms: list[Any], at: Any) -> Any:
            total = terms[-1]
            for term in reversed(terms[:-1]):
                product = builder.fmul(total, at, flags=["contract"])
                total = builder.fadd(product, term, flags=["contract"])
            return total

        square = builder.fmul(point, point)
        return horner([horner(terms[::2], square), horner(terms[1::2], square)], point)

    return x(coefficients, x), generate
