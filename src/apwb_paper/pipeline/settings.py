"""The pipeline's settings: read as people write them, and checked against the schema."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from apwb.errors import CaseError, unknown
from apwb.io.text import read_text
from apwb.io.yaml_text import parse_yaml
from apwb.limits import MAX_CASE_BYTES

Settings = dict[str, Any]


def load_settings(root: Path, overrides: Mapping[str, Any] | None = None) -> Settings:
    """config/config.yaml; then config/quick.yaml, if `quick` is set; then the overrides."""
    base, changes = _read(root / "config/config.yaml"), _typed(overrides or {})
    if changes.get("quick", base.get("quick")):
        base = _merged(base, _read(root / "config/quick.yaml"))
    settings = _merged(base, changes)
    schema = yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_text("utf-8"))
    for error in jsonschema.Draft202012Validator(schema).iter_errors(settings):
        raise CaseError(f"{'.'.join(['config', *map(str, error.path)])}: {_explain(error)}")
    return settings


def _read(path: Path) -> Settings:
    try:
        settings = _typed(parse_yaml(read_text(path, MAX_CASE_BYTES), str.lower))
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    if not isinstance(settings, dict):
        raise CaseError(f"{path}: expected lines of `key: value`")
    return settings


def _typed(value: Any) -> Any:
    """Numbers and truth values from text: YAML 1.1 and nested `--config` leave 1e-3 a string."""
    if isinstance(value, Mapping):
        return {str(key).lower(): _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if isinstance(value, bool):
        return value
    try:
        number = float(value)
    except (TypeError, ValueError):
        return {"true": True, "false": False}.get(str(value).lower(), value)
    if not math.isfinite(number):
        return str(value)
    return int(number) if number.is_integer() else number


def _merged(base: Settings, changes: Settings) -> Settings:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def _explain(error: Any) -> str:
    known = error.schema.get("properties", {})
    if error.validator in ("additionalProperties", "minProperties", "required"):
        for key in error.instance.keys() - known.keys():
            return unknown("setting", key, known)
        return f"missing {', '.join(sorted(known.keys() - error.instance.keys()))}"
    return error.message
