"""Section 5.2: a small bump on an equilibrium (Figs. 3, 4, 9 and 10)."""
