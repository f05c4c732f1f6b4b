"""Sizes past which input is refused before any work is done on it."""

MAX_CELLS = 10_000_000  # along one axis
MAX_PLANE_CELLS = 25_000_000  # in all, in two dimensions
MAX_SNAPSHOTS = 10_000
MAX_STORED_VALUES = 50_000_000  # cells × snapshots
MAX_FORMULA_CHARACTERS = 2_000
MAX_FORMULA_DEPTH = 150
MAX_CASE_BYTES = 256 * 2**10
MAX_PROFILE_BYTES = 64 * 2**20
MAX_PROFILE_LINES = 1_100_000
MAX_RASTER_CELLS = 50_000_000  # in the window that is read
MAX_SWEEP_RUNS = 10_000
