"""Two dimensions through `solve`, the studies, the files and the command line."""

import numpy as np
import pytest
from conftest import case
from PIL import Image

import apwb

KEYS = {
    "domain": [[0, 1], [0, 2]],
    "cells": [6, 4],
    "density": "1 + x + y^2/8",
    "potential": "x - y/2",
}
SQUARE = "case.yaml", *(f"--set={key}={value}" for key, value in KEYS.items())


def square(**changes):
    return case(**KEYS | changes)


@pytest.mark.parametrize(
    ("words", "draw"),
    [
        ([], lambda solution: solution.plot()),
        (["--no-arrows", "--show=speed"], lambda each: each.plot(show="speed", arrows=False)),
        (["--cut=0,0.5,1,2"], lambda solution: solution.plot_cut((0, 0.5), (1, 2))),
        (["--at=0.5,1; 0.1,0.2"], lambda solution: solution.plot_at([(0.5, 1), (0.1, 0.2)])),
    ],
)
def test_the_choice_of_picture(cli, words, draw):
    assert cli("run", *SQUARE, "--plot=out.png", *words).exit_code == 0
    draw(apwb.solve(square())).savefig("own.png", dpi=150)
    np.testing.assert_array_equal(Image.open("out.png"), Image.open("own.png"))


def test_tables_put_each_value_at_its_place():
    table = apwb.solve(square(velocity=["y", "-x"], t_end=0)).to_pandas()
    np.testing.assert_allclose(table.rho, 1 + table.x + table.y**2 / 8)
    np.testing.assert_allclose([table.qx, table.qy], [table.rho * table.y, -table.rho * table.x])


@pytest.mark.parametrize("scheme", ["ap-wb", "staggered"])
@pytest.mark.parametrize("boundary", ["wall", "fixed", "periodic"])
def test_a_run_continued_from_a_file_is_the_unbroken_run(tmp_path, scheme, boundary):
    whole = square(scheme=scheme, boundary=boundary, t_end=0.2, times=[0.1])
    apwb.solve(whole.replace(t_end=0.1), output=tmp_path / "half.nc")
    rest = apwb.solve(whole, start=apwb.load_solution(tmp_path / "half.nc"))
    np.testing.assert_allclose(rest.to_pandas(), apwb.solve(whole).to_pandas(), rtol=0, atol=1e-9)


def test_a_breakdown_has_a_time_and_a_place():
    with pytest.raises(apwb.SolverError, match=r"t = .*, x = .*, y = ") as failure:
        apwb.solve(square(dt=1, t_end=99))
    assert failure.value.y in square().grid.y


def test_distances_are_integrals_over_the_plane():
    class Raised(apwb.Scheme):
        dimensions = (2,)

        def step(self, dt):
            self.rho[...], self.q[0], self.q[1] = 1.5, 3, 4

    table = apwb.compare(square(density=1, potential=0), ["ap-wb", Raised, "non-wb"]).table
    assert table.loc[1, ["distance_rho", "distance_q"]].tolist() == pytest.approx([1, 10])
    assert "dimension" in table.failure[2]
