"""The paper's scheme with HLL's flux in place of Rusanov's.

python examples/hll.py
apwb run examples/sod.yaml --scheme examples/hll.py:Hll
snakemake --cores 4 --config scheme=examples/hll.py:Hll
"""

import numpy as np

import apwb
from apwb.schemes.numpy_twin import ApWbTwin, Side


class Hll(ApWbTwin):
    """Harten, Lax and van Leer's flux, between the slowest and the fastest wave of either side."""

    def flux(self, left: Side, right: Side) -> np.ndarray:
        c_left, c_right = self.sound(left.rho), self.sound(right.rho)
        slow = np.minimum(left.u - c_left, right.u - c_right).clip(max=0)
        fast = np.maximum(left.u + c_left, right.u + c_right).clip(min=0)
        jump = right.state - left.state
        return (fast * left.flux - slow * right.flux + slow * fast * jump) / (fast - slow)


if __name__ == "__main__":
    apwb.register_scheme("hll", Hll)
    case = apwb.Case(
        epsilon=1,
        beta=1,
        gamma=1.4,
        potential="x",
        domain=(0, 1),
        cells=100,
        density="where(x < 0.5, 1, 0.125)",
        boundary="wall",
        t_end=0.2,
    )
    # Distances are from the first scheme, which is of second order. HLL smears less than Rusanov.
    comparison = apwb.compare(case, ["staggered", "ap-wb", "hll"])
    print(comparison.table[["scheme", "steps", "distance_rho"]].to_string(index=False))
