"""The compiled staggered scheme. It computes what the twin does, in loops over flat arrays."""
