"""What compiled kernels are made of: Numba, vector arithmetic and a clock."""
