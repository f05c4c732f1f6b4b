"""`staggered`: this project's second-order, semi-implicit scheme. docs/staggered.md derives it.

A step is `predict` (ρ at the half step), `freeze` (coefficients there), `stages` (two linear
solves) and `update` (conservative, non-negative). `control` chooses its length, `march` strings
them together, and `tuning` has every constant that was chosen and not derived.
"""
