"""Result files in netCDF."""

import json

import numpy as np
import pytest
import xarray as xr
from conftest import ROOT, case, gas, run, water

import apwb
from apwb.schemes import BUILT_IN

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


def test_format_version_2_still_opens_and_continues():
    stored = apwb.load_solution(ROOT / "tests/data/format_2.nc")
    assert stored.case == apwb.load_case(ROOT / "tests/data/format_2.yaml")
    assert (stored.origin.t, [each.t for each in stored.snapshots]) == (10, [0, 10, 20])
    assert stored.totals[-1].mass_in_left == pytest.approx(14, rel=1e-2)
    assert sum(stored.totals[-1].mass_in) == pytest.approx(stored.mass - stored.totals[0].mass)
    longer = stored.case.replace(t_end=30)
    # The scheme may have improved since the file was written.
    np.testing.assert_allclose(apwb.solve(longer, start=stored).rho, apwb.solve(longer).rho, 1e-2)


def test_foreign_and_newer_files_are_refused(tmp_path):
    run().to_xarray().assign_attrs(format_version=99).to_netcdf(tmp_path / "new.nc")
    with pytest.raises(apwb.CaseError, match="newer apwb"):
        apwb.load_solution(tmp_path / "new.nc")
    with pytest.raises(apwb.CaseError, match="cannot read"):
        apwb.load_solution(ROOT / "README.md")


@pytest.mark.parametrize("scheme", BUILT_IN)
@pytest.mark.parametrize("boundary", ["extrapolate", "fixed", "periodic"])
def test_a_run_continued_from_a_file_is_the_unbroken_run(tmp_path, scheme, boundary):
    whole = case(scheme=scheme, boundary=boundary, t_end=0.2, times=[0.1])
    apwb.solve(whole.replace(t_end=0.1)).save(tmp_path / "half.nc")
    rest = apwb.solve(whole, start=apwb.load_solution(tmp_path / "half.nc"))
    direct = apwb.solve(whole)
    np.testing.assert_allclose(rest.to_pandas(), direct.to_pandas(), rtol=0, atol=1e-13)
    assert rest.steps == direct.steps


def river(**changes):
    keys = {
        "bed": {"x": [0, 100], "values": [1, 0]},
        "friction": {"manning": lambda x: 0.03 + x / 1e4},
        "source": "2.5e-6*t",
        "boundary": [{"flux": {"t": [0, 60], "values": [0, 2]}}, {"depth": "1 + t/600"}],
    }
    return water(**keys | changes)


def test_a_river_continues_from_its_file_alone_and_keeps_counting_its_mass(tmp_path):
    apwb.solve(river(t_end=30)).save(tmp_path / "half.nc")
    half = apwb.load_solution(tmp_path / "half.nc")
    rest = apwb.solve(half.case.replace(t_end=60), start=half)
    direct = apwb.solve(river(times=[30]))
    np.testing.assert_allclose([rest.rho, rest.q], [direct.rho, direct.q], rtol=0, atol=1e-12)
    history = rest.history
    assert list(history)[:4] == ["t", "steps", "mass", "free_energy"]
    np.testing.assert_allclose(
        history.filter(like="mass_in").sum(axis=1), history.mass - 100, atol=1e-11
    )
    assert history.mass_in_left.iloc[-1] == pytest.approx(60, rel=1e-3)
    assert history.mass_in_source.iloc[-1] == pytest.approx(0.45, rel=1e-3)


def test_mass_that_was_not_counted_stays_unknown(tmp_path):
    counted = run(scheme="staggered", boundary="extrapolate")
    later = apwb.solve(counted.case.replace(t_end=0.1), "ap-wb", start=counted)
    later.save(tmp_path / "later.nc")
    assert apwb.load_solution(tmp_path / "later.nc").totals == later.totals
    assert later.history.mass_in_left.isna().tolist() == (later.history.t > 0.05).tolist()
    assert "mass_in_left" not in apwb.solve(later.case, "staggered", start=run()).history


@pytest.mark.parametrize(
    ("make", "units"),
    [
        (case, {"x": "1", "t": "1", "rho": "1", "q": "1"}),
        (river, {"x": "m", "t": "s", "rho": "m", "q": "m2 s-1", "boundary_left_flux": "m2 s-1"}),
        (gas, {"rho": "kg m-3", "q": "kg m-2 s-1", "mass_in_left": "kg m-2", "z": "m"}),
    ],
)
def test_files_follow_cf(tmp_path, make, units):
    apwb.solve(make()).save(tmp_path / "out.nc")
    raw = xr.load_dataset(tmp_path / "out.nc", engine="h5netcdf", decode_cf=False)
    assert {name: raw[name].attrs["units"] for name in units} == units
    assert raw.attrs["Conventions"].startswith("CF-")
    for variable in raw.variables.values():
        assert "long_name" in variable.attrs and "_FillValue" not in variable.attrs


def test_a_function_of_time_is_not_stored_and_says_so(tmp_path):
    solution = apwb.solve(water(boundary=[{"flux": np.sqrt}, "wall"], times=[0]))
    solution.save(tmp_path / "out.nc")
    loaded = apwb.load_solution(tmp_path / "out.nc")
    np.testing.assert_array_equal(loaded.rho, solution.rho)
    with pytest.raises(apwb.CaseError, match="left end: flux: was a Python function"):
        apwb.solve(loaded.case)
    with pytest.warns(apwb.SolverWarning, match="snapshots alone"):
        assert loaded.plot_at(50).axes[0].lines[0].get_xdata().tolist() == [0, 60]


def test_a_file_opens_without_its_scheme_and_runs_no_code(case_file):
    case_file.with_name("mine.py").write_text("open('it ran', 'w')")
    data = run().to_xarray()
    keys = json.loads(data.attrs["case"]) | {"scheme": "mine.py:Mine"}
    data.assign_attrs(case=json.dumps(keys)).to_netcdf("out.nc")
    loaded = apwb.load_solution("out.nc")
    with pytest.raises(apwb.CaseError, match="unknown scheme"):
        apwb.solve(loaded.case)
    np.testing.assert_array_equal(apwb.solve(loaded.case, "ap-wb").rho, loaded.rho)
    assert not case_file.with_name("it ran").exists()
