"""What NumPy cannot do with memory: align it, and give part of it back to the system."""

import ctypes
import mmap
import sys

import numpy as np


def aligned_zeros(size: int, kind: type = float, first: int = 0) -> np.ndarray:
    """Index `first` begins a cache line. Zeros that are never written take no memory."""
    storage: np.ndarray = np.zeros(size + 64, kind)
    return storage[-(storage.ctypes.data + first * storage.itemsize) % 64 // storage.itemsize :][
        :size
    ]


def give_back(array: np.ndarray) -> None:
    """Free the whole pages inside a contiguous array, on Linux. Its values are lost."""
    if sys.platform == "linux" and array.flags.c_contiguous:
        start = array.ctypes.data + -array.ctypes.data % mmap.PAGESIZE
        pages = (array.ctypes.data + array.nbytes - start) // mmap.PAGESIZE
        if pages > 0:
            length = ctypes.c_size_t(pages * mmap.PAGESIZE)
            ctypes.CDLL(None).madvise(ctypes.c_void_p(start), length, mmap.MADV_DONTNEED)
