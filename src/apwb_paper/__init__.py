"""The reproduction of the paper: a client of `apwb`, and no part of its wheel."""
