"""YAML read as text, lists and mappings only.

Scalars stay text for the reader to convert, so `1e-3` is not lost to YAML 1.1's rules and no
tag can build an object.
"""

from collections.abc import Callable
from typing import Any

import yaml

from apwb.errors import CaseError

MAX_DEPTH = 20
MAX_ITEMS = 200_000  # aliases can multiply a small file
_NULLS = ("", "~", "null")
_STRAIGHT_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def parse_yaml(text: str, spell_key: Callable[[str], str] = str) -> Any:
    """Parse one document. Two keys that `spell_key` makes alike are an error."""
    items = 0

    def convert(node: yaml.Node, depth: int) -> Any:
        nonlocal items
        items += 1
        line = node.start_mark.line + 1
        if depth > MAX_DEPTH or items > MAX_ITEMS:
            raise CaseError(f"line {line}: nested too deeply, or too many items")
        if isinstance(node, yaml.ScalarNode):
            return None if node.value.lower() in _NULLS and not node.style else node.value
        _rejoin_formulas(node)
        if isinstance(node, yaml.SequenceNode):
            _refuse_decimal_commas(node, text)
            return [convert(item, depth + 1) for item in node.value]
        mapping: dict[str, Any] = {}
        for key_node, value in node.value:
            key = spell_key(str(convert(key_node, depth + 1)))
            if key in mapping:
                raise CaseError(f"{key}: given twice (line {key_node.start_mark.line + 1})")
            mapping[key] = convert(value, depth + 1)
        return mapping

    text = text.translate(_STRAIGHT_QUOTES).expandtabs(4)
    try:
        document = yaml.compose(text, Loader=yaml.BaseLoader)
    except RecursionError:
        raise CaseError("nested too deeply") from None
    except yaml.YAMLError as error:
        raise CaseError(_explain(error, text)) from None
    return None if document is None else convert(document, 0)


def _rejoin_formulas(node: Any) -> None:
    """Inside [...] and {...}, YAML cuts `where(x < 0, 1, 2)` at its commas. Undo that."""
    if not node.flow_style:
        return
    is_mapping = isinstance(node, yaml.MappingNode)
    kept, formula, unclosed = [], None, 0
    for item in node.value:
        key, value = item if is_mapping else (item, item)
        # In a mapping, the later pieces have become keys without values.
        if formula and unclosed > 0 and _is_plain(key) and not (is_mapping and value.value):
            formula.value += f", {key.value}"
            formula.end_mark = key.end_mark
            unclosed += key.value.count("(") - key.value.count(")")
        else:
            kept.append(item)
            formula = value if _is_plain(value) else None
            unclosed = value.value.count("(") - value.value.count(")") if formula else 0
    node.value = kept


def _is_plain(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style


def _refuse_decimal_commas(node: yaml.SequenceNode, text: str) -> None:
    """`[0,1, 0,2]` is four numbers to YAML, but its writer meant two."""
    gaps = [
        text[before.end_mark.index : after.start_mark.index]
        for before, after in zip(node.value, node.value[1:], strict=False)
        if isinstance(before.value, str) and before.value.lstrip("+-").isdigit()
    ]
    if "," in gaps and ", " in text[node.start_mark.index : node.end_mark.index]:
        line = text.split("\n")[node.start_mark.line].strip()
        raise CaseError(
            f"line {node.start_mark.line + 1}: {line[:60]!r} seems to have decimal commas; "
            "write decimals with a point, and put a space after every comma"
        )


def _explain(error: Exception, text: str) -> str:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        return f"not valid YAML: {' '.join(str(error).split())}"
    problem = getattr(error, "problem", "")
    start = getattr(error, "context_mark", None)
    if start is not None and "block" not in (getattr(error, "context", "") or ""):
        mark = start  # an unclosed bracket or a missing colon is noticed only on a later line
    line = text.split("\n")[mark.line].strip()
    return f"line {mark.line + 1} ({line[:60]!r}) is not valid YAML: {problem}"
