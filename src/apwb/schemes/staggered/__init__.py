"""`staggered`: this project's second-order, semi-implicit scheme. docs/staggered.md derives it.

A step is `freeze` (coefficients at the half step), `stages` (two linear solves) and `update`
(conservative, non-negative); `control` chooses its length.
"""
