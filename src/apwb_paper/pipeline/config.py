"""The settings: config/config.yaml, then the quick ones if asked for, then `--config`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError, create_model
from snakemake.utils import update_config

from apwb import CaseError
from apwb.io.text import read_text
from apwb.io.yaml_text import parse_yaml
from apwb.size_limits import MAX_CASE_BYTES
from apwb_paper.experiments import EXPERIMENTS
from apwb_paper.settings import ROOT, Settings

_SECTIONS: dict[str, Any] = {each.name: (each.settings, ...) for each in EXPERIMENTS}
AllSettings = create_model("AllSettings", __base__=Settings, **_SECTIONS)


def load_settings(overrides: Mapping[str, Any] | None = None, root: Path = ROOT) -> Settings:
    def layered(*names: str) -> Settings:
        merged: dict[str, Any] = {}
        for layer in (*(_read(root / "config" / name) for name in names), overrides or {}):
            update_config(merged, _lower_keys(layer))
        try:
            return AllSettings.model_validate(merged)
        except ValidationError as invalid:
            raise CaseError(explain(invalid, "config")) from None

    settings = layered("config.yaml")
    if not settings.quick:
        return settings
    return layered("config.yaml", "quick.yaml", *["quick_scheme.yaml"] * bool(settings.scheme))


def explain(invalid: ValidationError, place: str) -> str:
    error = invalid.errors()[0]
    message = error["msg"].removeprefix("Value error, ")
    if error["type"] not in ("value_error", "missing"):
        message += f", not {str(error['input'])[:60]}"
    return f"{'.'.join([place, *map(str, error['loc'])])}: {message}"


def _read(path: Path) -> dict[str, Any]:
    try:
        settings = parse_yaml(read_text(path, MAX_CASE_BYTES), str.lower)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    if not isinstance(settings, dict):
        raise CaseError(f"{path}: expected lines of `key: value`")
    return settings


def _lower_keys(given: Any) -> Any:
    if isinstance(given, Mapping):
        return {str(key).lower(): _lower_keys(value) for key, value in given.items()}
    return given
