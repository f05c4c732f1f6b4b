"""The equations and a problem posed on a mesh. No files and no Numba."""
