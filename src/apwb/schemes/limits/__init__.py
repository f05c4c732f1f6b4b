"""Solvers of the two limit equations."""
