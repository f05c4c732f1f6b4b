"""How Python hands a run to the kernel: as records and one block, which cost nothing to pass."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from apwb.physics.grid import Array
from apwb.schemes.simd.compiler import inlined
from apwb.schemes.simd.packs import LANES, rows
from apwb.schemes.staggered.layout import Cells, End, Faces, System

_FIRST_FACE_ROW = len(Cells._fields)
_FIRST_SYSTEM_ROW = _FIRST_FACE_ROW + len(Faces._fields)
_ROW_OF = {name: n for n, name in enumerate(Cells._fields + Faces._fields + System._fields)}
_LINE = 8  # doubles in a cache line


class Block:
    """Every array, padded by a pack at each end. Cell 1 and face 0 each start a cache line."""

    def __init__(self, cells: int) -> None:
        self._cells = cells
        # An odd number of lines, or all rows would compete for the same part of the cache.
        self.stride = _LINE * (((cells + 2 * LANES) // _LINE + 2) | 1)
        storage = np.zeros(len(_ROW_OF) * self.stride + _LINE)
        self.values = storage[-(storage.ctypes.data // 8) % _LINE :]

    def __getitem__(self, name: str) -> Array:
        """A view of the row with that name in Cells or Faces."""
        in_cells = _ROW_OF[name] < _FIRST_FACE_ROW
        start = _ROW_OF[name] * self.stride + LANES - in_cells
        return self.values[start : start + self._cells + 1 + in_cells]


@inlined
def unpack(block: Array, stride: int) -> tuple[Cells, Faces, System]:
    return (
        rows(Cells, block, LANES - 1, stride),
        rows(Faces, block, LANES + _FIRST_FACE_ROW * stride, stride),
        rows(System, block, LANES + _FIRST_SYSTEM_ROW * stride, stride),
    )


def as_record(instance: Any) -> np.ndarray:
    """A dataclass as an array of one record, whose fields a kernel reads and writes by name."""
    kind: Any = type(instance)
    return np.array([_values(instance)], _record_type(kind))


def _values(instance: Any) -> tuple[Any, ...]:
    return tuple(
        [tuple(vars(v).values()) if type(v) is End else v for v in vars(instance).values()]
    )


@cache
def _record_type(kind: Any) -> np.dtype:
    if not is_dataclass(kind):
        return np.dtype(kind)
    members: Any = fields(kind)
    return np.dtype([(each.name, _record_type(each.type)) for each in members], align=True)
