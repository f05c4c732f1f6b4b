"""Runs that put the paper's theorems, and its remark on the E-reconstruction, to the test."""
