"""Result files in netCDF."""

import numpy as np
import pytest
import xarray as xr
from conftest import ROOT, run

import apwb

X = (np.arange(50) + 0.5) / 50


def test_netcdf_keeps_everything(tmp_path):
    profile = {"file": ROOT / "examples/terrain.csv"}
    solution = run(potential=profile, density=1 + X, velocity=np.sin, times=[0.01])
    solution.save(tmp_path / "out.nc")
    loaded = apwb.load_solution(tmp_path / "out.nc")
    xr.testing.assert_identical(loaded.to_xarray(), solution.to_xarray())
    np.testing.assert_array_equal(apwb.solve(loaded.case).rho, solution.rho)
    assert loaded.to_xarray().attrs["apwb_version"] == apwb.__version__


def test_format_version_1_still_opens():
    stored = apwb.load_solution(ROOT / "tests/data/format_1.nc")
    assert stored.case == apwb.load_case(ROOT / "tests/data/format_1.yaml")
    np.testing.assert_allclose(apwb.solve(stored.case).to_pandas(), stored.to_pandas(), atol=1e-12)


def test_foreign_and_newer_files_are_refused(tmp_path):
    run().to_xarray().assign_attrs(format_version=99).to_netcdf(tmp_path / "new.nc")
    with pytest.raises(apwb.CaseError, match="newer apwb"):
        apwb.load_solution(tmp_path / "new.nc")
    with pytest.raises(apwb.CaseError, match="cannot read"):
        apwb.load_solution(ROOT / "README.md")
