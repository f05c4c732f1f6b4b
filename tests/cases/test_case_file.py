"""Case files, as people write them."""

import re

import numpy as np
import pytest
from conftest import ROOT, case

import apwb
from apwb.cases.sampling import discretise
from apwb.size_limits import MAX_CASE_BYTES


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_case_file_encodings(case_file, encoding, newline):
    text = "# Température “élevée” …\n" + case_file.read_text()
    case_file.write_bytes(text.replace("\n", newline).encode(encoding))
    assert apwb.load_case(case_file) == case()


def test_case_file_spellings(case_file):
    text = (
        case_file.read_text().upper().replace("CELLS: 50", "Cells:\t5e1").replace("T_END", "t-end")
    )
    case_file.write_text(text + "Scheme: Non_WB\ndt: 1e-5\ntimes: 1E-2\nvelocity:\n")
    loaded = apwb.load_case(case_file, potential="x", density=case().density)
    assert loaded == case(scheme="non-wb", dt=1e-5, times=[0.01])


def test_a_profile_is_found_beside_its_case_and_extended_to_the_ghosts(case_file, monkeypatch):
    (case_file.parent / "p.csv").write_text("x,phi\n0,1\n1,3\n")
    case_file.write_text(case_file.read_text().replace("potential: x", "potential: {File: p.csv}"))
    monkeypatch.chdir("/")
    problem = discretise(apwb.load_case(case_file, boundary="fixed"))
    np.testing.assert_allclose(problem.phi, 1 + 2 * problem.grid.x_with_ghosts)


def test_periodic_gravity_may_be_a_coarse_table(tmp_path):
    x = np.linspace(0, 1, 21)
    np.savetxt(tmp_path / "p.txt", np.c_[x, np.cos(2 * np.pi * x)])
    problem = discretise(
        case(potential={"file": tmp_path / "p.txt"}, boundary="periodic", cells=400)
    )
    assert problem.dphi[0] == problem.dphi[-1]


def test_ghosts_that_are_not_used_need_no_value():
    assert np.isfinite(discretise(case(potential="sqrt(x)", density="sqrt(x)")).phi).all()


@pytest.mark.parametrize("padding", [0, MAX_CASE_BYTES])
def test_a_result_given_as_a_case_points_to_load_solution(tmp_path, padding):
    path = tmp_path / "result.nc"
    apwb.solve(case()).save(path)
    path.write_bytes(path.read_bytes() + bytes(padding))
    with pytest.raises(apwb.CaseError, match=r"netCDF.*apwb.load_solution.*start="):
        apwb.load_case(path)


@pytest.mark.parametrize("page", ["cases.md", "physical.md"])
def test_the_manuals_cases_are_sound(page, tmp_path):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    whole = [block for block in blocks if "t_end" in block]
    assert len(whole) >= 3
    for block in whole:
        (tmp_path / "case.yaml").write_text(block)
        assert not apwb.load_case(tmp_path / "case.yaml").problem().warnings
