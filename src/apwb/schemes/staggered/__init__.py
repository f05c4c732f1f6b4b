"""`staggered`: this project's second-order, semi-implicit scheme. docs/staggered.md derives it.

Start with `twin`, which defines a step in NumPy, and `tuning`, which has every chosen constant.
`kernel` computes the same step fast. All else is shared by the two: `ends` has the open sides,
`control` the length of a step, and `run` the loop.
"""
