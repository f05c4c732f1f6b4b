"""Case files: YAML with the keys of Case."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from apwb.cases.case import Case
from apwb.cases.file_name import FileInFolder
from apwb.cases.keys import Key, canonical_key, check_key
from apwb.errors import CaseError
from apwb.io.text import read_text
from apwb.io.yaml_text import parse_yaml
from apwb.size_limits import MAX_CASE_BYTES


def load_case(path: str | Path, /, **changes: Any) -> Case:
    """Read a case file. Keyword arguments replace its keys.

    A profile's path is relative to the case file, also when it is given in `changes`.
    """
    path = Path(path)
    return Case(**_with_files(_changed(_read_keys(path), changes), path.parent, []))


def input_files(path: str | Path, changes: Mapping[str, Any]) -> list[Path]:
    """The case file and the files that it names, whether or not they can be read."""
    path, keys = Path(path), {}
    with suppress(CaseError):
        keys = _read_keys(path)
    files = [path]
    _with_files(_changed(keys, changes), path.parent, files)
    return list(dict.fromkeys(files))


def _read_keys(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_CASE_BYTES)
    try:
        keys = parse_yaml(text, Key)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    if not isinstance(keys, dict):
        raise CaseError(f"{path}: expected lines of `key: value`, with a space after the colon")
    return {canonical_key(key): value for key, value in keys.items()}


def _changed(keys: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return keys | {canonical_key(key): value for key, value in changes.items()}


def _with_files(keys: Mapping[str, Any], folder: Path, found: list[Path]) -> dict[str, Any]:
    named_by_the_user = ("gauges", "constants")  # where `file` is a name like any other
    return {
        key: value if key in named_by_the_user else _locate_files(value, folder, found)
        for key, value in keys.items()
    }


def _locate_files(value: Any, folder: Path, found: list[Path]) -> Any:
    """`value` with the name in each `{file: name}` tied to `folder`. Adds its path to `found`."""
    if isinstance(value, list | tuple) and any(isinstance(each, Mapping) for each in value):
        return [_locate_files(each, folder, found) for each in value]
    if not isinstance(value, Mapping) or "values" in value:
        return value
    located = {key: _locate_files(each, folder, found) for key, each in value.items()}
    for key, name in value.items():
        if canonical_key(key) == "file" and isinstance(name, str | Path):
            located[key] = FileInFolder(str(name), folder)
            found.append(located[key].path)
    return located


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
            changes[key] = parse_yaml(value[:MAX_CASE_BYTES], Key)
        except CaseError as error:
            raise CaseError(f"{key}: {error}") from None
    return changes
