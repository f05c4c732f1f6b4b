"""The choices of wave speed and step rule."""

from dataclasses import replace

import numpy as np
import pytest
from conftest import PAPER_SCHEMES, case

from apwb.cases.sampling import discretise
from apwb.physics.conventions import WaveSpeed, step_rule_name, wave_speed_name
from apwb.schemes import scheme_class
from apwb.schemes.numpy_twin import TWINS

SMOOTH = {"density": "1 + 0.4*sin(2*pi*x)", "velocity": "0.3*cos(2*pi*x)"}
SITUATIONS = [
    SMOOTH | {"cells": 37, "potential": "0.5*sin(5*x)", "boundary": ["fixed", "wall"]},
    SMOOTH | {"cells": 50, "potential": "0.5*sin(2*pi*x)", "boundary": "periodic", "epsilon": 0.1},
    {"cells": 10, "potential": "where(x < 0.5, 0, 5)", "density": 1, "cfl": 0.02},
]


def problem(wave_speed="sound", step_rule="safe", **keys):
    sampled = discretise(case(**keys))
    return replace(sampled, wave_speed=WaveSpeed.named(wave_speed), step_rule=step_rule)


@pytest.mark.parametrize(
    ("scheme", "gamma"),
    [(s, g) for s in PAPER_SCHEMES for g in (1, 1.4) if (s, g) != ("ap-wb-e", 1)],
)
@pytest.mark.parametrize(
    "choices", [("authors", "authors"), ("rho", "first-limit"), ("rho^0.6 or phi_x", "printed")]
)
def test_kernel_matches_its_twin_under_other_conventions(scheme, gamma, choices):
    for keys in SITUATIONS:
        chosen = problem(*choices, gamma=gamma, **keys)
        kernel, twin = scheme_class(scheme)(chosen), TWINS[scheme](chosen)
        for each in (kernel, twin):
            each.advance(1e9, max_steps=50)
        assert kernel.t == pytest.approx(twin.t, rel=1e-12)
        np.testing.assert_allclose(kernel.fields(), twin.fields(), rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    ("wave_speed", "slope", "expected"),
    [
        ("sound", 5, np.sqrt(2 * 3)),
        ("rho", 5, 3),
        ("rho^2", 5, 9),
        ("authors", 5, 5),
        ("authors", -5, 3),
        ("rho^2 or phi_x", 5, 9),
    ],
)
def test_wave_speed_is_the_diffusion_across_a_jump(wave_speed, slope, expected):
    """From rest, a short step of `non-wb` moves the mass a Δρ Δt/2 across a jump."""
    keys = {"gamma": 2, "density": "where(x < 0.5, 3, 1)", "potential": f"{slope}*x", "dt": 1e-8}
    running = scheme_class("non-wb")(problem(wave_speed, cells=10, **keys))
    running.advance(1.0, 1)
    assert running.fields()[0][5] - 1 == pytest.approx(expected * 1e-8 / 0.1, rel=1e-5)


@pytest.mark.parametrize("scheme", ["ap-wb", "non-ap"])
@pytest.mark.parametrize(
    ("rule", "slope", "expected"),
    [
        # P′ is 3.95 in the last cell, and 4.05 in the ghost; Δx² is 0.0025 and Δx/φ_x is 0.0005.
        ("safe", 0, 0.0025 / 4.05),
        ("authors", 0, 0.0025 / 3.95),
        ("first-limit", 0, 0.0025 / 3.95),
        ("printed", 0, 0.0025),
        ("authors", 100, 0.0005 / 3.95),
        ("first-limit", 100, 0.0005),
        ("printed", 100, 0.0005),
    ],
)
def test_step_rules(scheme, rule, slope, expected):
    keys = {"gamma": 2, "density": "1 + x", "potential": f"{slope}*x", "boundary": "fixed"}
    running = scheme_class(scheme)(problem(step_rule=rule, cells=20, **keys))
    running.advance(1.0, 1)
    assert running.t == pytest.approx(0.45 * expected)


def test_the_authors_speed_conserves_mass_across_a_periodic_seam():
    running = scheme_class("ap-wb")(problem("authors", **SITUATIONS[1] | {"epsilon": 1}))
    running.advance(0.1, 10**6)
    assert running.fields()[0].mean() == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize("scheme", ["staggered", "porous-medium", "transport"])
def test_other_schemes_ignore_the_conventions(scheme):
    plain, chosen = (scheme_class(scheme)(p) for p in (problem(), problem("authors", "printed")))
    for each in (plain, chosen):
        each.advance(0.05, 10**6)
    np.testing.assert_array_equal(plain.fields(), chosen.fields())


def test_spellings():
    assert WaveSpeed.named(wave_speed_name(" Rho**1.5  or phi_x")) == (1.5, True)
    assert step_rule_name("First_Limit") == "first-limit"
    with pytest.raises(ValueError, match="did you mean 'authors'"):
        step_rule_name("author")


@pytest.mark.parametrize("given", ["", "rho^", "rho^-1", "rho^nan", "rho^11", "sound or phi_x", 1])
def test_other_wave_speeds_are_refused(given):
    with pytest.raises(ValueError, match="must be"):
        wave_speed_name(given)
