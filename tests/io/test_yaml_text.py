"""Formulas keep their commas inside YAML's brackets and braces."""

import pytest

from apwb.io.yaml_text import parse_yaml


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("[where(y < 0, 1, -1), 0]", ["where(y < 0, 1, -1)", "0"]),
        ("[0, where(y<0,1,2)*minimum(x,\n  3)]", ["0", "where(y<0, 1, 2)*minimum(x, 3)"]),
        (
            "{a: where(t, 1, maximum(t, 1, 0)), b: 2}",
            {"a": "where(t, 1, maximum(t, 1, 0))", "b": "2"},
        ),
        ("[{flux: minimum(t, 1)}, wall]", [{"flux": "minimum(t, 1)"}, "wall"]),
        ("{file: a(.csv, column: 2}", {"file": "a(.csv", "column": "2"}),
        ("['sin(x', 0]", ["sin(x", "0"]),
        ("- sin(x\n- 0", ["sin(x", "0"]),
    ],
)
def test_commas_in_formulas(text, meant):
    assert parse_yaml(text) == meant
