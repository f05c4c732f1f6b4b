"""The types of the settings that all experiments share. config/config.yaml has the values."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from apwb.cases.keys import KEYS
from apwb.errors import unknown
from apwb.physics.conventions import step_rule_name, wave_speed_name

ROOT = Path(__file__).resolve().parents[2]

T = TypeVar("T")
SomeSection = TypeVar("SomeSection", bound="Section")


def _distinct(values: list[T]) -> list[T]:
    if len(set(values)) < len(values):
        raise ValueError("lists a value twice")
    return values


def _one_list(scan: dict[str, str | list[str]]) -> dict[str, str | list[str]]:
    if [bool(each) for each in scan.values() if isinstance(each, list)] != [True]:
        raise ValueError("give a list of values for exactly one setting, as in {gamma: [1, 2]}")
    return scan


Positive = Annotated[float, Field(gt=0)]
Epsilon = Annotated[float, Field(gt=0, le=1)]
Beta = Annotated[float, Field(ge=0, le=1)]
Gamma = Annotated[float, Field(ge=1)]
# Through float, so that 1e3 is a whole number.
Whole = Annotated[int, BeforeValidator(lambda given: float(str(given)))]
Cells = Annotated[Whole, Field(ge=10)]
Formula = str
Domain = tuple[float, float]
Boundary = Literal["periodic", "extrapolate", "wall", "fixed"]
Several = Annotated[list[T], Field(min_length=1), AfterValidator(_distinct)]
Meshes = Annotated[Several[Cells], Field(min_length=2)]


class Part(BaseModel):
    """A block of settings, which refuses a key that it does not have."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(unknown("setting", str(key), cls.model_fields))
        return given

    def replace(self, **changes: Any) -> Self:
        return self.model_validate(dict(self) | changes)

    def case_keys(self) -> dict[str, Any]:
        """The settings that are keys of a case."""
        return {key: value for key, value in self if key in KEYS}


class Section(Part):
    """One experiment's settings. A subclass adds `paper`, if any, and its own type of `ours`."""

    ours: Part
    #: Other plausible values of `ours` and of the conventions, on which claims are also judged.
    readings: list[dict[str, str]] = []
    #: Like readings, with a list for one setting. They show where each claim stops holding.
    ranges: list[Annotated[dict[str, str | list[str]], AfterValidator(_one_list)]] = []

    def case_keys(self) -> dict[str, Any]:
        parts = (part for _, part in self if isinstance(part, Part))
        return {key: value for part in parts for key, value in part.case_keys().items()}


class Conventions(Part):
    """What we infer that the authors' code did. article/article.md has the evidence."""

    wave_speed: Annotated[str, AfterValidator(wave_speed_name)]
    step_rule: Annotated[str, AfterValidator(step_rule_name)]
    #: No table shows this one. It is chosen to fit what the paper says of Figs. 3 to 10.
    non_wb_wave_speed: Annotated[str, AfterValidator(wave_speed_name)]


class Thresholds(Part):
    """What the paper's words have to mean in numbers. config/config.yaml explains each."""

    round_off: Positive
    identical: Positive
    agreement: Positive
    similar: Positive
    overshoot: Positive
    precision: Positive
    first_order: Positive
    better: Positive
    much_better: Positive
    resolved: Positive
    lost: Positive
    at_rest: Positive
    far_from_rest: Positive
    shock_travel: Positive
    expansion: Positive
    bounded: Positive
    completed: Positive
    reference: Positive

    @model_validator(mode="before")
    @classmethod
    def _former_name(cls, given: Any) -> Any:
        """Fig. 1's "good agreement" once had a threshold of its own."""
        if isinstance(given, dict) and "coarse_agreement" in given:
            given = dict(given)
            given["agreement"] = given.pop("coarse_agreement")
        return given


class Settings(Part):
    """The top level. `pipeline.config` adds a section for each registered experiment."""

    quick: bool
    sweep: str
    scheme: str | None = None
    time_limit: Annotated[float, Field(ge=0)]
    own_steps: Annotated[Whole, Field(ge=0)]
    cfl: Annotated[float, Field(gt=0, le=1)]
    conventions: Conventions
    thresholds: Thresholds

    def of(self, section: type[SomeSection]) -> SomeSection:
        return next(value for _, value in self if isinstance(value, section))

    def case_keys(self, scheme: str = "") -> dict[str, Any]:
        """What the paper's runs have in common, or those of one scheme."""
        own = {"wave_speed": self.conventions.non_wb_wave_speed} if scheme == "non-wb" else {}
        return {"cfl": self.cfl} | self.conventions.case_keys() | own
