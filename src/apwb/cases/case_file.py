"""Case files: YAML with the keys of Case."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from apwb.cases.case import FIELD_KEYS, Case, canonical_key, check_key
from apwb.cases.fields import as_field
from apwb.errors import CaseError
from apwb.io.text import read_text
from apwb.io.yaml_text import parse_yaml
from apwb.limits import MAX_CASE_BYTES


def load_case(path: str | Path, /, **changes: Any) -> Case:
    """Read a case file. Keyword arguments replace its keys.

    A profile's path is relative to the case file, also when it is given in `changes`.
    """
    path = Path(path)
    text = read_text(path, MAX_CASE_BYTES)
    try:
        keys = parse_yaml(text, canonical_key)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    if not isinstance(keys, dict):
        raise CaseError(f"{path}: expected lines of `key: value`, with a space after the colon")
    keys |= {canonical_key(key): value for key, value in changes.items()}
    for key in FIELD_KEYS:
        if isinstance(keys.get(key), dict):
            try:
                keys[key] = as_field(keys[key], path.parent)
            except ValueError as error:
                raise CaseError(f"{key}: {error}") from None
    return Case(**keys)


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Turn `key=value` texts into keys, reading each value as a case file would."""
    changes: dict[str, Any] = {}
    for setting in settings:
        spelling, equals, value = setting.partition("=")
        key = canonical_key(spelling)
        if not equals:
            raise CaseError(f"--set {setting[:60]}: expected key=value")
        check_key(key)
        if key in changes:
            raise CaseError(f"{key}: given twice in --set")
        try:
            changes[key] = parse_yaml(value[:MAX_CASE_BYTES], canonical_key)
        except CaseError as error:
            raise CaseError(f"{key}: {error}") from None
    return changes
