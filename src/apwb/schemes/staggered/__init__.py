"""`staggered`: this project's second-order, semi-implicit scheme. docs/staggered.md derives it.

Start with `twin`, which defines a step in NumPy, and `tuning`, which has every chosen constant.
`kernel` computes the same step fast, in the order of `kernel.plan`. All else is shared by the two:
`fields` lists the arrays, `medium` knows the gas, `ends` the open sides, and `control` the step.
"""
