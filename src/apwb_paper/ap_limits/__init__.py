"""Section 5.1: Sod's problem under gravity, with no stiffness and in both limits (Figs. 1, 2)."""
