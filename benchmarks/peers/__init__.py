"""The solvers that we race against, each set up for our cases."""
