"""The staggered scheme in two dimensions: its order at every ε, a moving shore and a vortex."""

from apwb_paper.experiment import Experiment, Plot, Table
from apwb_paper.plane import errors, figures, runs
from apwb_paper.plane.settings import Plane

EXPERIMENT = Experiment(
    "plane",
    Plane,
    runs.plan,
    complete=runs.complete,
    tables=[
        Table(
            "evidence/plane_orders",
            errors.orders,
            caption="The staggered scheme on a Gaussian cloud that spins and shears in a trap, "
            "on N × N cells: relative L1 errors, and the orders between successive meshes. "
            "least_order is the bound on those of the finest mesh.",
            shows={"topic": "cloud"},
        ),
        Table(
            "evidence/plane_water",
            errors.water,
            caption="The staggered scheme on Thacker's two lakes after a period, and on a steady "
            "vortex after a turn: the relative L1 error, beside its bound. It is that of the depth "
            "for a lake, and that of the flux for the vortex.",
        ),
        Table(
            "evidence/plane_staircase",
            errors.staircase,
            caption="The staggered scheme in a channel at 45° to the mesh, between solid cells: "
            "the open cells in a row, and the share of Manning's flow that the walls hold back.",
        ),
    ],
    plots=[
        Plot(
            "evidence/plane_convergence",
            figures.orders,
            caption="The staggered scheme on a Gaussian cloud that spins and shears in a trap, on "
            "N × N cells: the relative errors in ρ (A) and q (B), and the steps taken (C), by ε.",
            shows={"topic": "cloud"},
        ),
        Plot(
            "evidence/plane_bowls",
            figures.bowls,
            caption="Thacker's lakes in a bowl, on {ours.bowl_cells} × {ours.bowl_cells} cells: "
            "one whose plane surface circles (A, B), and one that rises and falls (C, D). The maps "
            "show the depth after a period, with the exact shore. The cuts run along the dotted "
            "line, and only some cells are marked.",
            shows={"topic": "bowl"},
        ),
        Plot(
            "evidence/plane_vortex",
            figures.vortex,
            caption="A steady vortex after one turn, on {ours.vortex_cells} × {ours.vortex_cells} "
            "cells: its speed at the least Froude number (A), the speed along the dotted line at "
            "each (B), and the steps taken, beside those in which a wave crosses one cell (C).",
            shows={"topic": "vortex"},
        ),
    ],
)
