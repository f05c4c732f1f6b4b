"""Case as a value: pydantic's contract, and missing data in its fields."""

import copy
import pickle

import numpy as np
import pydantic
import pytest
from conftest import GAS, ROOT, WATER, case, gas, water

import apwb
from apwb.cases.sampling import discretise
from apwb.cases.stored import stored_keys

TABLE = {"file": ROOT / "examples/terrain.csv"}
CASES = {
    "formulas": lambda: case(wave_speed="Authors", times=[0.01]),
    "profile": lambda: apwb.load_case(ROOT / "examples/terrain.yaml"),
    "array": lambda: case(density=np.ones(50), velocity=[np.nan] + [0] * 51),
    "water": lambda: water(
        domain=[0, 1],
        friction={"manning": TABLE},
        source={"t": [0, 60], "values": [0, 1]},
        boundary=[{"flux": TABLE, "level": "1 + t"}, "wall"],
    ),
    "gas": lambda: gas(interaction="abs(x)", friction={"darcy": np.ones(10), "diameter": 2}),
}


@pytest.mark.parametrize("name", CASES)
def test_equal_cases_hash_alike_and_survive_every_round_trip(name):
    one = CASES[name]()
    twins = [
        CASES[name](),
        apwb.Case(**one.model_dump()),
        apwb.Case(**dict(one)),
        apwb.Case.model_validate(one.model_dump()),
        one.replace(),
        one.model_copy(deep=True),
        copy.deepcopy(one),
        pickle.loads(pickle.dumps(one)),
    ]
    if name != "array":  # JSON has no NaN
        twins.append(apwb.Case.model_validate_json(one.model_dump_json()))
    assert {one, *twins} == {one}
    assert one.model_dump()["model"] == one.vocabulary


def test_cases_that_differ_anywhere_are_unequal():
    ends = [[{"flux": {"t": [0, 60], "values": [0, last]}}, "wall"] for last in (1, 2)]
    assert water(boundary=ends[0]) != water(boundary=ends[1])
    assert water(friction={"manning": 1}) != water(friction={"darcy": 1})
    assert case(density=np.ones(50)) != case(density=np.r_[np.ones(49), 2])
    assert case(density=np.sin) != case(density=np.cos)


@pytest.mark.parametrize(
    "change",
    [lambda old, **keys: old.__replace__(**keys), lambda old, **keys: old.model_copy(update=keys)],
    ids=["copy.replace", "model_copy"],
)
def test_every_way_to_change_a_key_checks_it(change):
    assert change(case(), cells="8") == case(cells=8)
    with pytest.raises(apwb.CaseError, match="cells: must be greater"):
        change(case(), cells=1)


def test_the_paper_keeps_its_model_and_its_conventions_reach_the_problem():
    authors = case(wave_speed="rho^2", step_rule="First limit")
    problem = discretise(authors)
    assert authors.model == apwb.Model(1, 1, 1.4)
    assert (problem.wave_speed.exponent, problem.step_rule) == (2, "first-limit")


@pytest.mark.parametrize("make", [case, gas, water])
def test_resolve_reaches_the_problem_and_is_stored_only_if_given(make):
    for given, resolves_waves in ((None, True), ("waves", True), (" Flow", False)):
        one = make(resolve=given)
        stored = stored_keys(one)
        assert ("resolve" in stored) == (given is not None)
        assert one.problem().resolves_waves is resolves_waves
        assert apwb.Case(**stored).problem().resolves_waves is resolves_waves


@pytest.mark.parametrize("given", ["sound", "", True, 1, ["flow"]])
def test_resolve_takes_only_its_two_values(given):
    with pytest.raises(apwb.CaseError, match=r"^resolve: must be waves, .* or flow, "):
        case(resolve=given)


MASKED = np.ma.masked_equal([1] * 5 + [-9999] + [1] * 4, -9999)
PLACES = {
    "potential": lambda field: case(cells=10, potential=field),
    "density": lambda field: case(cells=10, density=field),
    "velocity": lambda field: case(cells=10, velocity=field),
    "bed": lambda field: water(bed=field),
    "depth": lambda field: water(depth=field),
    "height": lambda field: gas(height=field),
    "source": lambda field: water(source=field),
    "friction: manning": lambda field: water(friction={"manning": field}),
}


@pytest.mark.parametrize("key", PLACES)
@pytest.mark.parametrize(
    "field",
    [
        MASKED,
        MASKED.astype(np.float32).filled(9.96921e36),
        9.97e36,
        lambda x: np.ma.masked_greater(x, x[5]),
        {"x": np.arange(10) * 20, "values": MASKED},
    ],
    ids=["masked", "filled", "number", "function", "table"],
)
def test_missing_data_are_refused_in_any_field(key, field):
    with pytest.raises(apwb.CaseError, match=f"^{key}: .* is (masked|a fill value)"):
        discretise(PLACES[key](field))


def test_a_masked_array_with_nothing_hidden_is_an_array():
    assert case(density=np.ma.masked_less(np.ones(50), 0)) == case(density=np.ones(50))


def test_a_subclass_of_case_keeps_its_methods():
    class Reach(apwb.Case):
        def length(self):
            return self.domain[1] - self.domain[0]

    reach = Reach(**dict(water())).replace(domain=[0, 7])
    assert (reach.length(), reach.scheme, reach.problem().grid.dx) == (7, "staggered", 0.7)


def test_a_subclass_may_choose_the_model_in_its_own_init():
    class Pond(apwb.Case):
        def __init__(self, depth):
            super().__init__(**WATER | {"depth": depth})

    pond = Pond(3)
    assert isinstance(pond, Pond) and pond == water(depth=3)
    assert pond.problem().rho.max() == 3


def test_a_case_is_of_its_models_class_from_the_start():
    seen = []

    class Watched(apwb.Case):
        def __init__(self, **keys):
            seen.append(type(self))
            super().__init__(**keys)

    assert seen == [type(Watched(**WATER))]


def test_every_door_leads_to_the_models_class():
    class Study(pydantic.BaseModel):
        case: apwb.Case

    made = [
        Study(case=GAS).case,
        Study.model_validate_json(Study(case=gas()).model_dump_json()).case,
        apwb.Case(**{key.upper(): value for key, value in GAS.items()}),
        water().replace(**dict.fromkeys(dict(water())) | GAS),
    ]
    assert all(type(each) is type(gas()) and each == gas() for each in made)
