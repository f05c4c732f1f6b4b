"""The manual's walk-throughs, each followed from an empty folder to its picture."""

import re

import numpy as np
import pandas as pd
import pytest
import rasterio
from conftest import ROOT
from PIL import Image
from walkthrough import follow, pictures


def test_a_flood_map(tmp_path):
    page, folder = ROOT / "docs/flood.md", tmp_path / "my-flood"
    _, _, report, _ = follow(page, tmp_path)
    recorded = np.trapezoid(pd.read_csv(folder / "station.csv").iloc[:, -1], dx=1800)
    assert float(re.search(r"left (\S+),", report)[1]) == pytest.approx(recorded, rel=1e-6)

    gauges, coarse = (pd.read_csv(folder / name) for name in ("gauges.csv", "coarse.csv"))
    assert pd.Timestamp(gauges.date.iloc[-1]) == pd.Timestamp("2024-03-10 01:00")
    levels = [each.groupby("gauge").surface.max() for each in (gauges, coarse)]
    np.testing.assert_allclose(*levels, atol=0.05)
    wet = gauges[gauges.rho > 0.1].groupby("gauge").t
    assert wet.min().idxmax() == "farm"
    assert wet.max()["farm"] == gauges.t.max()

    with rasterio.open(folder / "peaks.tif") as peaks:
        at_the_farm = next(peaks.sample([(600, 375)]))[0]
    assert at_the_farm == pytest.approx(gauges[gauges.gauge == "farm"].rho.max(), abs=0.05)
    for stored, fresh in pictures(page, tmp_path).items():
        with Image.open(stored) as shown, Image.open(fresh) as made:
            assert shown.size == made.size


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
