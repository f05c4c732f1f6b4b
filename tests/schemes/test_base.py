"""What the base class gives a scheme of one's own, in one dimension and in two."""

import numpy as np
import pytest
from conftest import ROOT, case

import apwb
from apwb import schemes
from apwb.cases.sampling import discretise
from apwb.exact import Cloud, SoundWave
from apwb.schemes import scheme_class, scheme_name

PLANE = {"domain": [[0, 1], [0, 2]], "cells": [5, 4]}


def subclass(**members):
    return type("Mine", (apwb.Scheme,), {"step": lambda self, dt: None} | members)


@pytest.fixture(autouse=True)
def registry(monkeypatch):
    monkeypatch.setattr(schemes, "_registered", {})


@pytest.fixture
def muscl():
    return apwb.load_scheme(f"{ROOT}/examples/muscl.py:Muscl")


@pytest.mark.parametrize(
    ("boundary", "rho", "u", "rises"),
    [
        ("wall", [2, 1, 1, 2, 3, 3, 2], [-1, -1, 1, 1, 1, -1, -1], [-1, 0, 1, 1, 0, -1]),
        ("periodic", [2, 3, 1, 2, 3, 1, 2], [1] * 7, [1] * 6),
        ("extrapolate", [1, 1, 1, 2, 3, 3, 3], [1] * 7, [0, 1, 1, 1, 1, 0]),
        ("fixed", [0, 0, 1, 2, 3, 4, 4], [1] * 7, [0, 1, 1, 1, 1, 0]),
    ],
)
def test_two_layers_of_ghosts(boundary, rho, u, rises):
    keys = {"domain": [0.5, 3.5], "cells": 3, "density": "x", "velocity": 1, "boundary": boundary}
    mine = subclass(ghost_layers=2, handles_vacuum=True)(discretise(case(**keys)))
    for _ in range(2):
        np.testing.assert_allclose([mine.rho, mine.q], [rho, np.multiply(rho, u)])
        if boundary != "fixed":
            mine.rho[[0, 1, -2, -1]] = mine.q[[0, 1, -2, -1]] = 9
        mine.fill_ghosts()
    np.testing.assert_allclose(mine.rises[0], rises)
    np.testing.assert_allclose(mine.fields(), [[1, 2, 3]] * 2)


def test_rises_in_the_plane_are_those_of_a_potential_filled_like_the_density():
    field = "3 + sin(2*pi*x) * y^2"
    ends = {"left": "periodic", "right": "periodic", "bottom": "wall", "top": "wall"}
    problem = discretise(case(**PLANE, potential=field, density=f"6 + {field}", boundary=ends))
    mine = subclass(dimensions=(2,), ghost_layers=3)(problem)
    assert mine.q.shape == (2, 10, 11)
    for axis in range(2):
        np.testing.assert_allclose(mine.rises[axis], np.diff(mine.rho, axis=-1 - axis), atol=1e-12)


def test_the_acoustic_step_counts_every_axis():
    keys = {"epsilon": 0.1, "gamma": 2, "density": 2, "cfl": 0.5}  # sound travels at 20
    line = subclass()(discretise(case(**keys, cells=10, velocity=-5)))
    plane = subclass(dimensions=(1, 2))(discretise(case(**keys | PLANE, velocity=[-5, 10])))
    assert line.acoustic_step() == pytest.approx(0.5 / 250)
    assert plane.acoustic_step() == pytest.approx(0.5 / (125 + 60))
    np.testing.assert_allclose(plane.kinetic_energy(), 125)


def test_a_scheme_with_a_state_of_its_own_leaves_the_base_without_arrays():
    own = subclass(fields=lambda self: (np.ones(50), np.ones(50)))(discretise(case()))
    own.kinetic_energy(), own.breakdown()
    assert not any(isinstance(value, np.ndarray) for value in vars(own).values())


@pytest.mark.parametrize(
    ("members", "keys", "complaint"),
    [
        ({}, PLANE, r"Mine does not work in two dimensions, as its `dimensions` are \(1,\)"),
        ({"dimensions": (2,)}, {}, "does not work in one dimension"),
        ({"dimensions": (2,)}, PLANE | {"solid": "x < 0.2"}, "solid: this scheme has no walls"),
        (
            {"dimensions": (2,)},
            PLANE | {"density": "abs(x-0.5) + abs(y-0.25)"},
            "x = 0.5, y = 0.25",
        ),
        ({"ghost_layers": 0}, {}, "ghost_layers must be"),
    ],
)
def test_what_a_scheme_cannot_do_is_refused(members, keys, complaint):
    with pytest.raises(apwb.CaseError, match=complaint):
        subclass(**members)(discretise(case(**keys)))


@pytest.mark.parametrize(("field", "words"), [("rho", "went negative"), ("q", "no longer finite")])
def test_a_breakdown_gives_the_time_and_the_place(field, words):
    def step(self, dt):
        self.inside(getattr(self, field))[..., 2, 3] = -1 if field == "rho" else np.nan

    mine = subclass(dimensions=(2,), step=step)(discretise(case(**PLANE, dt=0.01)))
    with pytest.raises(apwb.SolverError, match=f"{words} at t = 0.01, x = 0.7, y = 1.25") as caught:
        mine.advance(1, 5)
    assert (caught.value.x, caught.value.y) == pytest.approx((0.7, 1.25))


def test_a_subclass_may_use_the_names_of_the_helpers_for_other_things():
    names = "fill_ghosts", "inside", "rises", "sound_speed", "acoustic_step"
    mine = subclass(**dict.fromkeys(names))(discretise(case()))
    mine.advance(0.05, 1000)
    assert mine.t == 0.05


def test_a_class_is_known_by_its_name():
    first, second = subclass(), subclass()
    assert (scheme_name(first), scheme_class("mine")) == ("mine", first)
    assert (scheme_name(second), scheme_class("mine")) == ("mine", second)
    assert scheme_name(scheme_class("ap-wb", 2)) == "ap-wb"
    with pytest.raises(apwb.CaseError, match=r"subclass of apwb\.Scheme, not <class 'int'>"):
        scheme_name(int)


@pytest.mark.parametrize(
    "known", [SoundWave(apwb.Model(1, 1, 1.4), 1e-6, 1), Cloud(apwb.Model(0.5, 1, 1), 1.5, 0.5, 1)]
)
def test_muscl_has_order_two(muscl, known):
    table = apwb.convergence(known.case(scheme=muscl), [200, 400], exact=known)
    assert table[["order_rho", "order_q"]].iloc[-1].tolist() == pytest.approx([2, 2], abs=0.2)


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_muscl_conserves_mass(muscl, boundary):
    keys = {"velocity": "1 + sin(2*pi*x)", "boundary": boundary, "t_end": 1}
    assert apwb.solve(case(scheme=muscl, **keys)).mass == pytest.approx(0.5625, abs=1e-14)
