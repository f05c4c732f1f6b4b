"""Probe the table entries that we match least well: those for φ = sin 2πx, in Table 1.

python examples/outliers.py
"""

import numpy as np

import apwb

case = apwb.Case(
    epsilon=1,
    beta=1,
    gamma=1,
    potential="sin(2*pi*x)",
    domain=(0, 1),
    cells=100,
    density="equilibrium",
    boundary="fixed",
    t_end=2.01,
    times=(1.99, 2),
)

print("At epsilon = 1 the gas still rings at t = 2, so the error in q depends on the phase:")
for t, _, q in apwb.solve(case).snapshots:
    print(f"  t = {t:.2f}: {apwb.error_norm(q, 0, case.grid.dx):.4E}")

print("At N = 1000 the error in rho feels the seventh digit of its reference:")
fine = case.replace(epsilon=1e-3, cells=1000, t_end=2, times=())
rho = apwb.solve(fine).rho
for change in (0, -1e-7, -3e-7):
    reference = np.exp(np.sin(2 * (np.pi + change) * fine.grid.x))
    print(f"  pi {change:+.0e}: {apwb.error_norm(rho, reference, fine.grid.dx):.4E}")
