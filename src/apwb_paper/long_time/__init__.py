"""Section 5.2.1: where a perturbed equilibrium ends up (Figs. 5 to 8)."""
