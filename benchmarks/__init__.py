"""`make bench`: every contender in one go, on one thread. docs/performance.md has the method."""

import os

for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
# Only the process that measures a second thread is given more.
os.environ["NUMBA_NUM_THREADS"] = os.environ.get("BENCHMARK_THREADS", "1")
