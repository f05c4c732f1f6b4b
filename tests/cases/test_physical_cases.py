"""Cases in physical units: what each key becomes in the Problem, and what is refused."""

import math

import numpy as np
import pytest
from conftest import ROOT, case, gas, water

import apwb
from apwb.cases.case_file import input_files
from apwb.cases.sampling import discretise
from apwb.physics.model import Fluid

X = np.arange(5.0, 100, 10)
TIMES = np.array([0.0, 15, 60])


def test_water_is_a_gas_whose_density_is_the_depth():
    lake = water(bed="x/50", depth="maximum(1 - bed, 0)", velocity="where(depth > 0, 2/depth, 0)")
    problem = discretise(lake)
    assert (lake.scheme, problem.model) == ("staggered", Fluid(9.81 / 2, 2))
    np.testing.assert_allclose(problem.phi[1:-1], -9.81 * X / 50)
    np.testing.assert_allclose(problem.rho[1:-1], np.maximum(1 - X / 50, 0))
    np.testing.assert_allclose(problem.q[1:-1], 2 * (X < 50))
    np.testing.assert_array_equal(problem.friction.coefficient, np.zeros(11))


def test_an_atmosphere_at_rest():
    air = gas(gamma=1, kappa=8e4, height="100*x", density="1.2*equilibrium", gravity=10)
    np.testing.assert_allclose(discretise(air).rho[1:-1], 1.2 * np.exp(-X / 80))


@pytest.mark.parametrize(
    ("make", "law", "expected"),
    [
        (water, {"linear": 3}, (3, 0, 0)),
        (water, {"Manning": "0.1"}, (0.0981, 1, -4 / 3)),
        (water, {"darcy": 0.4}, (0.05, 1, -1)),
        (gas, {"darcy": 0.01, "diameter": 0.5}, (0.01, 1, 0)),
        (gas, 0, (0, 0, 0)),
        (gas, "None", (0, 0, 0)),
    ],
)
def test_friction_laws(make, law, expected):
    (coefficient,), *powers = discretise(make(friction=law)).friction
    np.testing.assert_allclose(coefficient, [expected[0]] * 11)
    assert powers == pytest.approx(expected[1:])


def test_a_coefficient_varies_in_x_and_needs_no_value_outside():
    friction = discretise(gas(friction={"linear": "sqrt(100 - x)^2"})).friction
    np.testing.assert_allclose(friction.coefficient, [*range(100, 0, -10), 5])
    seam = discretise(gas(friction={"linear": "x"}, boundary="periodic")).friction
    assert seam.coefficient[0] == seam.coefficient[-1] == 50


@pytest.mark.parametrize(
    "value",
    ["1 + t/30", lambda t: 1 + t / 30, lambda t: 1 + math.fabs(t) / 30, {"file": "q.csv"}],
    ids=["formula", "function", "scalar function", "file"],
)
def test_forms_of_a_value_in_time(case_file, value):
    case_file.with_name("q.csv").write_text("flow,time [s]\n1,0\n3,60\n")
    problem = discretise(water(boundary=[{"flux": value}, "wall"]))
    left, right = problem.drives
    assert (problem.boundary, left.density, right) == (("driven", "wall"), None, (None, None))
    assert not left.flux.steady
    np.testing.assert_allclose(left.flux.at(TIMES), [1, 1.5, 3])
    assert list(left.flux.knots) == ([0, 60] if isinstance(value, dict) else [])


def test_levels_and_pressures_become_densities_at_the_end_face():
    ends = [{"level": "2*2", "flux": 1}, {"level": "t/20"}]
    left, right = discretise(water(bed="1 + x/100", boundary=ends)).drives
    assert left.density.steady and left.flux.steady
    np.testing.assert_allclose(left.density.at(TIMES), 3)
    np.testing.assert_allclose(right.density.at(TIMES), [0, 0, 1])
    pipe = discretise(gas(boundary=[{"pressure": 36}, {"density": 2}]))
    assert [end.density.at(TIMES).tolist() for end in pipe.drives] == [[3] * 3, [2] * 3]


@pytest.mark.parametrize(
    ("source", "expected", "steady"),
    [
        (2, 2, True),
        ("x + bed", X + 1, True),
        (X, X, True),
        (np.sqrt, ((X + 5) ** 1.5 - (X - 5) ** 1.5) / 15, True),
        ({"file": "x.csv"}, X, True),
        ({"file": "t.csv"}, TIMES[:, None], False),
        ("t", TIMES[:, None], False),
        (lambda t: t, TIMES[:, None], False),
        ("x*t", np.outer(TIMES, X), False),
        (lambda x, t: x * t if x > 0 else 0, np.outer(TIMES, X), False),
    ],
)
def test_forms_of_a_source(case_file, source, expected, steady):
    for axis in "xt":
        case_file.with_name(f"{axis}.csv").write_text(f"{axis},rain\n0,0\n100,100\n")
    forcing = discretise(water(source=source, bed=1, depth=0)).source
    assert (forcing.steady, forcing.at(TIMES).shape) == (steady, (3, 10))
    np.testing.assert_allclose(forcing.at(TIMES), np.broadcast_to(expected, (3, 10)))


@pytest.mark.parametrize(
    "formula",
    [
        "where(t > 40.5, 1, 0)",
        "10 < t < 40.5",
        "maximum(t, 40.5)",
        "abs(t - 40.5)",
        "exp(-((t - 40.5)/0.01)^2)",
        "exp(-1e4*(t - 40.5)*(t - 40.5))",
        "tanh(1e3*(t - 40.5))",
        "t % 40.5",
        "t // 20.25",
        "exp(1e4*(sin(pi*t/81) - 1))",
        "(t > 40.5)*(x < 50)",
        "t > 35.5 + x",
    ],
)
def test_a_switch_changes_sign_at_each_event(formula):
    switches = discretise(water(source=formula)).source.switches
    before, after = switches(np.array([40.4, 40.6]))
    assert (before * after < 0).any()
    before, after = switches(np.array([30.4, 30.6]))
    assert (before * after > 0).all()


def test_a_value_that_goes_bad_during_the_run_names_its_key_and_time():
    ends = [{"depth": "abs(t - 15) - 1"}, "wall"]
    problem = discretise(water(boundary=ends, source="1/(t - 10 - (x < 10)*5)"))
    with pytest.raises(apwb.CaseError, match=r"^boundary: left end: depth: negative at t = 15$"):
        problem.drives[0].density.at(TIMES)
    with pytest.raises(apwb.CaseError, match=r"^source: not finite at t = 15, x = 5$"):
        problem.source.at(TIMES)


@pytest.mark.parametrize("kernel", ["abs(x)/2", lambda x: math.fabs(x) / 2])
def test_self_gravity_of_a_uniform_slab(kernel):
    potential = discretise(gas(interaction=kernel)).interaction.potential(np.ones(10))
    np.testing.assert_allclose(potential[1:-1], (X**2 + (100 - X) ** 2) / 4)


def table(*times):
    return {"t": times, "values": [1] * len(times)}


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (case, {"friction": 0}, "friction: not a key of the paper's.*`model: shallow-water` or"),
        (case, {"g": 9.81}, "write `gravity`, which needs `model: shallow-water`"),
        (case, {"epsilon": 1e6}, "epsilon: .*no.*`model: gas`"),
        (case, {"kappa": 1}, "kappa: .* write `model: gas`$"),
        (case, {"boundary": [{"flux": 1}, "wall"]}, "boundary: .* needs `model: shallow-water`"),
        (case, {"density": "1 + t"}, "density: cannot use 't'"),
        (case, {"model": "water"}, "model: must be paper, gas or shallow-water"),
        (case, {"wave_speed": "light"}, "wave_speed: must be sound"),
        (water, {"epsilon": 1}, "epsilon: not a key of `model: shallow-water`; remove"),
        (water, {"density": 1}, "density: .* write `depth`"),
        (water, {"potential": "x"}, "potential: .* write `bed`"),
        (water, {"step_rule": "authors"}, "step_rule: not a key"),
        (water, {"interaction": "abs(x)"}, "interaction: .* needs `model: gas`"),
        (water, {"depth": None}, "depth: this key needs a value"),
        (water, {"depth": "1 - x"}, "depth: negative at x = 5"),
        (water, {"depth": 0}, "depth: zero everywhere, and no end or source"),
        (water, {"gravity": 0}, "gravity: must be greater than 0"),
        (water, {"gravity": -9.81}, "gravity: .* write 9.81"),
        (water, {"friction": 0.03}, r"friction: .* takes \{manning: n\}"),
        (water, {"friction": {"manning": 1, "darcy": 1}}, r"friction: .* not \{manning, darcy"),
        (water, {"friction": {"manning": -0.03}}, "friction: manning: negative"),
        (water, {"friction": {"manning": "t"}}, "friction: manning: cannot use 't'"),
        (water, {"bed": "x^2", "boundary": "periodic"}, "bed: a periodic .* 200 at the right"),
        (water, {"boundary": "driven"}, "unknown boundary"),
        (
            water,
            {"boundary": {"left": "wall"}},
            "boundary: every side needs a condition, so add right",
        ),
        (water, {"boundary": ["wall", {"pressure": 1}]}, "right end: .* flux, depth or level"),
        (water, {"boundary": [{"depth": 1, "level": 1}, "wall"]}, "left end: .* takes flux"),
        (water, {"boundary": [{"flux": 1}, "periodic"]}, "periodic must be on both sides"),
        (water, {"boundary": {"flux": "x"}}, "left end: flux: cannot use 'x' here, only t"),
        (water, {"boundary": {"flux": [1, 2]}}, "flux: must be a number, a formula in t"),
        (water, {"boundary": {"flux": "inf"}}, "flux: not finite at t = 0"),
        (water, {"boundary": {"depth": "1 - t"}}, "depth: negative at t = 60"),
        (water, {"boundary": {"flux": table(0, 24)}}, "ends at t = 24, before t_end = 60; add"),
        (water, {"source": table(1, 60)}, "^source: the table starts at t = 1"),
        (water, {"source": lambda t, x: t}, r"source: the function must take \(x, t\)"),
        (water, {"depth": lambda x, t: 1}, "depth: the function failed"),
        (water, {"scheme": "ap-wb"}, "write `scheme: staggered`"),
        (gas, {"bed": 0}, "bed: .* write `height`"),
        (gas, {"kappa": None}, "kappa: this key needs a value"),
        (gas, {"friction": {"darcy": 1}}, r"takes \{darcy: f, diameter: D\}"),
        (gas, {"friction": {"darcy": 1, "diameter": 0}}, "friction: diameter: zero"),
        (gas, {"boundary": {"pressure": -1}}, "pressure: negative at t = 0"),
        (gas, {"interaction": "x"}, "interaction: must be even"),
        (gas, {"interaction": "1/abs(x)"}, "interaction: is not integrable"),
        (gas, {"interaction": X}, "interaction: must be a formula or a function"),
    ],
)
def test_refusals_say_what_to_write(make, changes, message):
    with pytest.raises(apwb.CaseError, match=message):
        apwb.solve(make(**changes))


def test_a_continued_run_needs_its_forcing_only_from_its_start():
    second_half = water(boundary={"flux": table(30, 60)})
    assert discretise(second_half, t_start=30).drives[0].flux.at(TIMES[2:]) == 1


def test_every_file_is_found_beside_the_case(tmp_path):
    (tmp_path / "river.yaml").write_text(
        "Model: Shallow Water\ndomain: [0, 100]\ncells: 10\nt_end: 60\ndepth: 1\n"
        "bed: {file: gone.csv}\nfriction: {manning: {File: survey.csv, column: n}}\n"
        "boundary:\n  - flux: {file: flow.csv}\n  - extrapolate\n"
    )
    (tmp_path / "survey.csv").write_text("x,z,n\n0,2,0.1\n100,0,0.1\n")
    (tmp_path / "flow.csv").write_text("0,1\n60,3\n")
    changes = {"bed": {"file": "survey.csv", "column": "z"}}
    names = [path.name for path in input_files(tmp_path / "river.yaml", changes)]
    assert names == ["river.yaml", "survey.csv", "flow.csv"]
    problem = discretise(apwb.load_case(tmp_path / "river.yaml", **changes))
    np.testing.assert_allclose(problem.dphi, 9.81 * 0.2)
    np.testing.assert_allclose(problem.friction.coefficient, 0.0981)
    np.testing.assert_allclose(problem.drives[0].flux.at(TIMES), [1, 1.5, 3])


@pytest.mark.parametrize("heading", ["", "when,rain", "elapsed time,rain", "timestamp,rain"])
def test_a_source_file_must_name_its_axis(tmp_path, heading):
    (tmp_path / "rain.csv").write_text(f"{heading}\n0,0\n100,1\n")
    file = {"file": tmp_path / "rain.csv"}
    with pytest.raises(apwb.CaseError, match=r"^source: .*rain.csv: .*`x` or `t` in a heading"):
        water(source=file)
    assert water(bed=file).bed.axis == "x"
    assert water(boundary=[{"flux": file}, "wall"]).boundary[0]["flux"].axis == "t"


def test_a_wide_source_file_must_name_its_axis(tmp_path):
    (tmp_path / "rain.csv").write_text("step,wind,rain\n0,3,0\n100,4,1\n")
    with pytest.raises(apwb.CaseError, match="`x` or `t` in a heading"):
        water(source={"file": tmp_path / "rain.csv", "column": "rain"})


def test_the_documented_atmosphere_stays_at_rest(tmp_path):
    section = (ROOT / "docs/physical.md").read_text("utf-8").split("## States of rest")[1]
    (tmp_path / "air.yaml").write_text(section.split("```")[1].removeprefix("yaml"))
    air = apwb.load_case(tmp_path / "air.yaml")
    assert np.abs(apwb.solve(air).q).max() < 1e-8
    assert np.abs(apwb.solve(air.replace(density="1.2*equilibrium")).q).max() > 0.1
