"""The manual's numbers are those of the stored results."""

import pytest
from conftest import python

from apwb_paper.manual import grid, number, percent
from apwb_paper.manual.markers import MarkerError, filled, pages

VALUES = {"a.one": "1", "a.table": grid(["x", "|y|"], [[1, 2]])}


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_no_number_is_stale(page):
    text = page.read_text("utf-8")
    assert filled(text) == text, "run `make numbers`, then reread the prose"


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("Of <!--a.one-->7<!--/-->.", "Of <!--a.one-->1<!--/-->."),
        ("| <!-- a.one --><!--/--> |", "| <!--a.one-->1<!--/--> |"),
        (
            "<!--a.table--><!--/-->",
            "<!--a.table-->\n\n| x | \\|y\\| |\n| --- | --- |\n| 1 | 2 |\n\n<!--/-->",
        ),
        ("As `<!--b.c-->7<!--/-->` <!-- a remark -->\n```\n<!--b.c-->\n```", None),
    ],
)
def test_markers_are_filled_in_and_code_is_not(page, expected):
    once = filled(page, VALUES.get)
    assert once == (expected or page) == filled(once, VALUES.get)


@pytest.mark.parametrize(
    ("page", "message"),
    [
        ("\nOf <!--papr.tolerance-->7<!--/-->", "line 2: .*did you mean 'paper'"),
        ("Of <!--paper.tolerence-->7<!--/-->", "did you mean 'tolerance'"),
        ("Of <!--paper.tolerance-->7 and <!--paper.tolerance-->7<!--/-->", "is written"),
        ("Of <!--tolerance-->7<!--/-->", "is written"),
        ("Of\n<!--paper.tolerance-->7<!--/-->", "starts a line"),
        ("- <!--paper.tolerance-->7<!--/-->", "starts a line"),
    ],
)
def test_a_faulty_marker_is_named(page, message):
    with pytest.raises(MarkerError, match=message):
        filled(page)


def test_the_command_refreshes_a_page_and_keeps_a_faulty_one(tmp_path):
    good, bad = tmp_path / "good.md", tmp_path / "bad.md"
    good.write_text("All <!--paper.table_values-->7<!--/-->")
    bad.write_text("All <!--paper.none-->7<!--/-->")
    done = python("-m", "apwb_paper.manual", bad, good)
    assert (done.returncode, done.stderr[:14]) == (1, "bad.md: line 1")
    assert (">96<" in good.read_text(), ">7<" in bad.read_text()) == (True, True)


def test_numbers_are_the_articles_in_plain_text():
    shown = number(1.41e-11, "up"), number(1e6), number(-0.256), percent(0.0123)
    assert [" ".join(each.split()) for each in shown] == ["1.5 × 10⁻¹¹", "10⁶", "−0.26", "1.2 %"]
    with pytest.raises(ValueError, match="no value"):
        number(float("nan"))
