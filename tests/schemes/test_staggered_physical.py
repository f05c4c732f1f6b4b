"""Friction laws, sources and forcing, against closed forms."""

import pickle

import numpy as np
import pytest
from conftest import case, gas, l1, water

import apwb
from apwb.cases.sampling import discretise
from apwb.schemes import scheme_class
from apwb_paper.physical.problems import DAY, pipeline, rain_on_a_slope, rough_front

WAVE = {"domain": [0, 1], "boundary": "periodic", "gravity": 1}


def imbalance(solution):
    history = solution.history
    received = history.mass_in_left + history.mass_in_right + history.mass_in_source
    return np.abs(history.mass - history.mass[0] - received).max() / history.mass.max()


def test_a_dam_break_in_metres_has_ritters_front():
    dam = water(depth="where(x < 50, 2, 0)", cells=800, t_end=4)
    solution, sound = apwb.solve(dam), np.sqrt(9.81 * 2)
    exact = np.clip((2 * sound - (solution.x - 50) / 4) / 3, 0, sound) ** 2 / 9.81
    assert l1(solution, solution.rho, exact) < 1e-3 * solution.mass
    assert 81 < solution.x[solution.rho > 1e-6][-1] < 50 + 8 * sound + 0.5


def test_sound_climbs_an_atmosphere_at_its_speed():
    keys = {"gamma": 1, "kappa": 8.4e4, "height": "x", "domain": [0, 1e4], "cells": 800}
    rest = "1.2*exp(-9.81*x/8.4e4)"
    air = gas(**keys, density=f"{rest}*(1 + 1e-6*exp(-((x - 5000)/200)^2))", t_end=10)
    solution = apwb.solve(air)
    assert solution.x[solution.u.argmax()] == pytest.approx(5000 + 10 * np.sqrt(8.4e4), abs=25)


@pytest.mark.parametrize("boundary", ["wall", "fixed", "extrapolate"])
@pytest.mark.parametrize(("epsilon", "beta"), [(1, 1), (0.01, 1), (0.01, 0.3)])
def test_linear_friction_is_the_same_in_either_vocabulary(epsilon, beta, boundary):
    keys = {"gamma": 1.4, "density": "1 + 0.3*cos(7*x)", "boundary": boundary, "cells": 80}
    paper = case(**keys, epsilon=epsilon, beta=beta, scheme="staggered", t_end=0.1)
    tau, k = paper.model.tau, paper.model.k
    keys |= {"kappa": k / tau, "gravity": 1 / tau, "height": "-x", "friction": {"linear": 1 / tau}}
    one, other = apwb.solve(paper), apwb.solve(gas(**keys, domain=[0, 1], t_end=0.1))
    np.testing.assert_allclose([one.rho, one.q], [other.rho, other.q], atol=1e-5)


@pytest.mark.parametrize(
    ("friction", "drag"),
    [
        ({"manning": 0.05}, 9.81 * 0.05**2 * 0.3 ** (-4 / 3)),
        ({"darcy": 0.2}, 0.2 / 8 / 0.3),
    ],
)
def test_uniform_water_speeds_up_to_its_normal_velocity(friction, drag):
    slide = water(depth=0.3, bed="-0.01*x", friction=friction, boundary="periodic", cells=200)
    for t in (8, 200):
        expected = np.sqrt(0.0981 / drag) * np.tanh(np.sqrt(0.0981 * drag) * t)
        np.testing.assert_allclose(apwb.solve(slide.replace(t_end=t)).u, expected, rtol=2e-4)


@pytest.mark.parametrize("law", ["linear", "darcy", "manning"])
@pytest.mark.parametrize("strength", [0, 1, 1e2, 1e4, 1e8])
def test_second_order_for_any_friction_in_steps_that_grow_like_n(law, strength):
    """A hump on a stream whose slope balances its friction, which varies along it; with rain."""
    gravity = 1 + strength / 30
    size = {"linear": strength, "darcy": 8 * strength, "manning": (strength / gravity) ** 0.5}[law]
    keys = {"friction": {law: f"{size}*(1 + 0.1*sin(2*pi*x))"}, "gravity": gravity}
    keys |= {"bed": f"{-strength / gravity / 4}*x", "depth": "1 + 0.1*cos(2*pi*x)"}
    keys |= {"source": "0.2*sin(2*pi*x + 3*t)", "velocity": 0.3}
    table = apwb.convergence(water(**WAVE | keys, t_end=0.3), [100, 200, 400, 800])
    assert min(table.order_rho.iloc[-1], table.order_q.iloc[-1]) > 1.8
    assert table.steps.iloc[-1] < 3 * table.cells.iloc[-1]


@pytest.mark.parametrize("darcy", [1, 1e4, 1e8])
def test_quadratic_friction_brings_a_wave_to_rest_in_few_steps(darcy):
    keys = {"friction": {"darcy": darcy, "diameter": 1}, "density": "1 + 0.2*cos(pi*x)"}
    slosh = gas(**keys, domain=[0, 1], cells=200, t_end=0.01 * (5 + darcy**0.5))
    table = apwb.convergence(slosh, [100, 200, 400, 800])
    assert table.order_rho.iloc[-1] > 1.7
    assert table.steps.iloc[-1] < 3 * table.cells.iloc[-1]
    assert (
        apwb.solve(slosh.replace(t_end=100 * slosh.t_end)).history.free_energy.diff().max() < 1e-9
    )


@pytest.mark.parametrize(("rain", "speed"), [(0.01, 1 / 1.6), (-0.01, 1.0)])
def test_a_source_brings_no_momentum_and_a_sink_takes_its_share(rain, speed):
    solution = apwb.solve(water(source=rain, velocity=1, boundary="periodic", cells=200))
    np.testing.assert_allclose(solution.rho, 1 + 60 * rain, rtol=1e-12)
    np.testing.assert_allclose(solution.u, speed, rtol=1e-5)


def test_a_sink_takes_what_there_is_and_says_so():
    with pytest.warns(apwb.SolverWarning, match="sink asks for more"):
        solution = apwb.solve(water(source="-0.5*(x < 20)", cells=100, t_end=600))
    assert 0 <= solution.rho.min() < solution.mass < 5
    assert imbalance(solution) < 1e-12


def test_a_day_of_a_pipeline_ends_in_the_steady_flow():
    known = pipeline()
    solution = apwb.solve(apwb.Case(**known.case, cells=200))
    np.testing.assert_allclose(solution.rho, known.density(solution.x), rtol=1e-5)
    assert solution.steps < 5000
    assert imbalance(solution) < 1e-12


@pytest.mark.parametrize("demand", ["250 + 60*sin(2*pi*t/86400)", "200 + 100*(t % 7200 > 3600)"])
def test_a_day_of_changing_demand_takes_under_5000_steps(demand):
    keys = pipeline().case | {"boundary": [{"pressure": 7e6}, {"flux": demand}]}
    assert apwb.solve(apwb.Case(**keys, cells=200)).steps < 5000


def test_a_failed_try_leaves_nothing_that_spoils_the_next():
    """The first tries overflow, as the film of rain is far thinner than what flows in."""
    ends = [{"flux": 1}, {"depth": 0.75}]
    keys = {"depth": 0, "source": 1e-3, "friction": {"manning": 0.033}, "bed": "-0.003*x"}
    solution = apwb.solve(water(**keys, boundary=ends, t_end=1e-8))
    assert solution.history.mass_in_left.iloc[-1] == pytest.approx(1e-8)


@pytest.mark.parametrize("end", ["fixed", {"density": 0}], ids=["fixed", "given"])
def test_no_mass_comes_out_of_a_vacuum(end):
    for seed in range(20):
        random = np.random.default_rng(seed)
        rho, u = np.pad(10 ** (-3 * random.random(20)), 1), np.pad(random.normal(0, 3, 20), 1)
        keys = {"kappa": 1, "domain": [0, 1], "cells": 20, "boundary": [end, end], "t_end": 0.3}
        keys |= {"gravity": 1, "height": np.pad(-10 * random.random(20), 1)}
        scheme = scheme_class("staggered")(discretise(gas(**keys, density=rho, velocity=u)))
        while scheme.t < 0.3:
            before = scheme.mass_received()
            scheme.advance(0.3, 1)
            assert np.all(np.less_equal(scheme.mass_received(), before)), seed


def test_a_valve_that_opens_late_is_resolved_like_one_that_opens_at_once():
    def after_opening(t, cells):
        keys = {"kappa": 1, "gamma": 1, "domain": [0, 1], "density": 1, "friction": {"linear": 1}}
        ends = [{"flux": f"0.2*(t > {t})"}, "wall"]
        return apwb.solve(gas(**keys, boundary=ends, cells=cells, t_end=t + 0.5)).rho

    fine = after_opening(0, 1600).reshape(200, -1).mean(axis=1)
    at_once, late = (np.abs(after_opening(t, 200) - fine).mean() for t in (0, 1000))
    assert late < 1.3 * at_once


def test_a_pipeline_that_is_asked_too_much_chokes():
    keys = pipeline().case | {"boundary": [{"pressure": 7e6}, {"flux": 1000}], "t_end": 3e4}
    with pytest.warns(apwb.SolverWarning, match="more than the flow can deliver"):
        solution = apwb.solve(apwb.Case(**keys, cells=200))
    flux = np.linspace(100, 1000, 90_001)
    sonic = flux / np.sqrt(1.4e5)
    reach = (1.4e5 * (50**2 - sonic**2) / 2 - flux**2 * np.log(50 / sonic)) * 180 / flux**2
    assert solution.q[100] == pytest.approx(np.interp(-1e5, -reach, flux), rel=3e-3)


@pytest.mark.parametrize(("problem", "bound"), [(rough_front, 2e-3), (rain_on_a_slope, 2e-3)])
def test_thin_water_from_a_dry_start(problem, bound):
    known, errors = problem(), []
    for cells in (100, 400):
        solution = apwb.solve(apwb.Case(**known.case, cells=cells))
        errors.append(l1(solution, solution.rho, known.density(solution.x)) / solution.mass)
        assert solution.steps < 5 * cells
        assert imbalance(solution) < 1e-12
    assert errors[1] < min(bound, errors[0] / 2)


PULSES = {
    "box": ("{t0} < t < {t0} + 4", 4),
    "narrow box": ("abs(t - {t0}) < 0.01", 0.02),
    "bell": ("exp(-((t - {t0})/2)^2)", 2 * np.sqrt(np.pi)),
}


@pytest.mark.parametrize("pulse", PULSES)
@pytest.mark.parametrize("key", ["flux", "source"])
@pytest.mark.parametrize("rest", [DAY + 0.3, 300 * DAY + 0.3])
def test_a_pulse_after_a_long_rest_acts_as_it_does_at_once(pulse, key, rest):
    formula, area = PULSES[pulse]

    def response(t0, later):
        value = f"0.1*({formula.format(t0=t0)})"
        keys = {"boundary": [{"flux": value}, "wall"]}
        if key == "source":
            keys = {"source": f"{value}*(x < 10)/10"}
        return apwb.solve(water(**keys, cells=200, t_end=t0 + later))

    prompt, late = response(12, 20), response(rest, 20)
    assert late.mass - 100 == pytest.approx(0.1 * area, rel=1e-3)
    assert l1(late, late.rho, prompt.rho) < 0.1 * 0.1 * area
    assert late.steps < 5 * prompt.steps


def test_a_pulse_in_a_file_or_a_function_is_not_missed(tmp_path):
    times, values = [0, DAY, DAY + 2, DAY + 4, 2 * DAY], [0, 0, 0.1, 0, 0]
    np.savetxt(tmp_path / "q.txt", np.c_[times, values])
    for flux in ({"file": tmp_path / "q.txt"}, lambda t: np.interp(t, times, values)):
        solution = apwb.solve(water(boundary=[{"flux": flux}, "wall"], cells=200, t_end=DAY + 20))
        assert solution.mass - 100 == pytest.approx(0.2, rel=0.05 if callable(flux) else 1e-9)
        assert solution.x[solution.rho.argmax()] == pytest.approx(18 * np.sqrt(9.81), rel=0.04)


def test_a_forced_run_continues_from_a_file_exactly(tmp_path):
    keys = {"boundary": [{"flux": "1 + sin(t/5)"}, {"depth": 1}], "source": "1e-3*cos(t + x)"}
    whole = water(**keys, friction={"manning": 0.03}, cells=50, times=[30])
    apwb.solve(whole.replace(t_end=30)).save(tmp_path / "half.nc")
    rest, direct = (
        apwb.solve(whole, start=apwb.load_solution(tmp_path / "half.nc")),
        apwb.solve(whole),
    )
    np.testing.assert_allclose([rest.rho, rest.q], [direct.rho, direct.q], atol=1e-12)
    assert imbalance(rest) < 1e-13


def test_a_saved_state_keeps_the_forcing_that_it_had():
    fluxes = [0.5]
    driven = water(boundary=[{"flux": lambda t: fluxes[0] + 0 * t}, "wall"], cells=20, t_end=1)
    read_at_once, unread = dict(apwb.solve(driven).scheme_state), apwb.solve(driven).scheme_state
    fluxes[0] = 2.0
    np.testing.assert_equal(dict(pickle.loads(pickle.dumps(unread))), read_at_once)


def test_a_state_that_is_read_late_is_the_one_that_the_run_ended_with():
    dam = water(depth="1 + (x < 50)", cells=20, t_end=1)
    running = scheme_class("staggered")(dam.problem())
    running.advance(dam.t_end, 1000)
    at_once = running.save()
    running.advance(2 * dam.t_end, 1000)
    np.testing.assert_equal(pickle.loads(pickle.dumps(apwb.solve(dam).scheme_state)), at_once)


def hostile_case(seed):
    """Rough data with any friction, source, ends and interaction, at any scale."""
    random = np.random.default_rng(seed)
    power_of_ten = lambda low, high: float(10 ** random.uniform(low, high))  # noqa: E731
    pick = lambda *choices: choices[random.integers(len(choices))]  # noqa: E731
    length, scale, cells = power_of_ten(-1, 5), power_of_ten(-4, 3), int(random.integers(2, 50))
    gamma, sound = pick(1, 1.4, 2, 2, 2, 3), power_of_ten(-1, 3)
    crossing, kappa = length / sound, sound**2 / (gamma * scale ** (gamma - 1))

    def steps():
        return np.repeat(random.random(cells + 2), pick(1, 4, 16))[: cells + 2]

    def in_time(size):
        turning, jump = power_of_ten(-1, 1) / crossing, crossing * random.random()
        return pick(size, f"{size}*(1.1 + sin({turning}*t))", f"{size}*(t > {jump})")

    name = "depth" if gamma == 2 else "density"

    def end(inward):
        flux = {"flux": in_time(inward * scale * sound * pick(0, 0.1, 3, -0.1, -3))}
        density = {name: in_time(scale * pick(0, 0.1, 1, 5))}
        return pick("wall", "fixed", "extrapolate", flux, flux, density, density, flux | density)

    rho = scale * 10 ** (-pick(0.01, 1, 12) * steps()) * (steps() > pick(0, 0.4))
    rho[1] = scale
    boundary = pick("wall", "periodic", *[[end(1), end(-1)]] * 4)
    height = sound**2 * pick(0, 1, 3) * steps()
    height[[0, -1]] = height[[-2, 1] if boundary == "periodic" else [1, -2]]
    drag = power_of_ten(-1, 6) * (0.1 + steps())
    keys = {"domain": [0, length], "cells": cells, "boundary": boundary, name: rho}
    keys["velocity"] = sound * pick(0, 0.1, 3) * (2 * steps() - 1)
    keys["source"] = pick(None, in_time(scale / crossing), scale / crossing * (steps() - 0.7))
    keys["t_end"] = crossing * power_of_ten(-2, 1)
    laws = [None, {"linear": drag / crossing}]
    if gamma == 2:
        manning = np.sqrt(drag * scale ** (4 / 3) / (2 * kappa * length))
        keys["friction"] = pick(*laws, {"manning": manning}, {"darcy": drag * scale / length})
        return apwb.Case(model="shallow-water", **keys, gravity=2 * kappa, bed=height / (2 * kappa))
    keys["friction"] = pick(*laws, {"darcy": drag, "diameter": length})
    if boundary in ("wall", "periodic"):
        pull = sound**2 / (scale * length) * pick(-3, 3, 30)
        keys["interaction"] = pick(None, f"{pull}*abs(x/{length})", f"{pull / 9}*log(abs(x))")
    return apwb.Case(model="gas", **keys, gamma=gamma, kappa=kappa, gravity=1, height=height)


def test_hostile_cases_never_fail():
    for seed in [*range(600), 2190, 2449]:  # in those two, gas must fill empty cells
        hostile = hostile_case(seed)
        scheme = scheme_class("staggered")(discretise(hostile))
        before = scheme.fields()[0].sum()
        scheme.advance(hostile.t_end, 10**5)  # a stall fails the test, and does not hang it
        rho, q = scheme.fields()
        assert scheme.t == hostile.t_end, seed
        assert rho.min() >= 0 and np.isfinite(q).all(), seed
        received = np.array(scheme.mass_received()) / hostile.grid.dx
        largest = before + np.abs(received).sum()
        assert rho.sum() == pytest.approx(before + received.sum(), abs=1e-11 * largest), seed


def test_a_run_continued_under_another_forcing_resolves_the_change():
    def driven(flux, t_end):
        return water(boundary=[{"flux": flux}, "wall"], cells=200, t_end=t_end)

    later = apwb.solve(driven(0.01, DAY + 20), start=apwb.solve(driven(0, DAY)))
    assert l1(later, later.rho, apwb.solve(driven(0.01, 20)).rho) < 0.01 * 0.2


def test_a_step_in_the_bed_costs_no_more_than_the_velocity_head():
    keys = {"bed": "40 < x < 60", "depth": "2 - bed", "boundary": [{"flux": 0.1}, {"depth": 2}]}
    keys["t_end"] = 12_000  # until the seiche has died down
    sill = apwb.solve(water(**keys, friction={"linear": "0.2*(x < 10)"}, cells=100))
    assert abs(sill.surface[25] - sill.surface[80]) < 2 * 0.1**2 / (2 * 9.81)


def test_sound_keeps_its_crests_behind_a_front():
    ends = [{"density": "1 + 1e-5*sin(2*pi*t)"}, "extrapolate"]
    sound = apwb.solve(gas(gamma=1, kappa=1, domain=[0, 3], cells=300, boundary=ends, t_end=12))
    np.testing.assert_allclose((sound.rho - 1) / 1e-5, -np.sin(2 * np.pi * sound.x), atol=0.02)


@pytest.mark.parametrize("times", [[], [100], [100, 160]])
@pytest.mark.parametrize("shower", ["100 < t < 160", "100 <= t <= 160"])
def test_a_snapshot_on_a_jump_in_the_forcing_loses_no_mass(shower, times):
    solution = apwb.solve(water(source=f"1e-3*({shower})", t_end=200, times=times))
    assert solution.mass == pytest.approx(106, rel=1e-12)


@pytest.mark.parametrize("gamma", [1, 1.4, 2])
@pytest.mark.parametrize("scheme", ["staggered", "staggered-twin"])
def test_a_source_in_nearly_incompressible_gas_drives_the_flux_that_spreads_it(gamma, scheme):
    """Sound crosses 1,000 cells in a step, so the density stays even."""
    keys = {"gamma": gamma, "kappa": 1e6, "domain": [0, 1], "source": "0.1*(x < 0.3)"}
    run = apwb.solve(gas(**keys, cells=40, boundary="wall", dt=0.02, t_end=1), scheme)
    np.testing.assert_allclose(run.q, 0.1 * np.minimum(run.x, 0.3) - 0.03 * run.x, atol=2e-4)


def test_a_sink_in_an_empty_cell_does_not_suck_at_its_neighbour():
    keys = {"gamma": 1, "kappa": 1, "domain": [0, 1], "friction": {"linear": 30}, "cells": 20}
    keys |= {"source": "-2*(x > 0.3)", "boundary": [{"density": 0.5}, "wall"], "t_end": 4}
    with pytest.warns(apwb.SolverWarning, match="a sink asks for more"):
        solution = apwb.solve(gas(**keys, density=0.5))
    assert np.abs(solution.u).max() < 10
    assert solution.steps < 5000
