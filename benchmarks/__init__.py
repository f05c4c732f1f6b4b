"""`make bench`: every contender in one go, on one thread. docs/performance.md has the method."""

import os

for _library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
