"""Giving part of an array's memory back to the system, which NumPy cannot do."""

import ctypes
import mmap
import sys

from apwb.physics.grid import Array


def give_back(array: Array) -> None:
    """Free the whole pages inside a contiguous array, on Linux. Its values are lost."""
    if sys.platform == "linux" and array.flags.c_contiguous:
        start = array.ctypes.data + -array.ctypes.data % mmap.PAGESIZE
        pages = (array.ctypes.data + array.nbytes - start) // mmap.PAGESIZE
        if pages > 0:
            length = ctypes.c_size_t(pages * mmap.PAGESIZE)
            ctypes.CDLL(None).madvise(ctypes.c_void_p(start), length, mmap.MADV_DONTNEED)
