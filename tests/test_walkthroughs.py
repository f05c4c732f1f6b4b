"""The manual's walk-throughs, each followed from an empty folder to its picture."""

import pytest
from conftest import ROOT
from PIL import Image
from walkthrough import follow, pictures


def test_a_scheme_of_ones_own(tmp_path):
    page = ROOT / "docs/own_scheme.md"
    _, _, orders, comparison = follow(page, tmp_path)
    words = orders.split()
    assert words[::2] == ["Rusanov", "Muscl"]
    assert [float(order) for order in words[1::2]] == pytest.approx([1, 2], abs=0.15)
    assert {"staggered", "rusanov", "muscl"} <= set(comparison.split())
    ((stored, fresh),) = pictures(page, tmp_path).items()
    with Image.open(stored) as shown, Image.open(fresh) as made:
        assert shown.size == made.size


@pytest.mark.parametrize(
    "block",
    ["```sh\nfalse\ntrue\n```", "```sh\necho warning: no >&2\n```", "```python\nprint(1)\n```"],
)
def test_a_page_that_does_not_work_fails(tmp_path, block):
    (tmp_path / "page.md").write_text(f"Do this:\n\n{block}\n")
    with pytest.raises(AssertionError):
        follow(tmp_path / "page.md", tmp_path)
