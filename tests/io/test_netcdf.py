"""Result files in netCDF."""

import json
import tracemalloc

import h5py
import numpy as np
import pytest
import xarray as xr
from conftest import ROOT, case, gas, run, water

import apwb
from apwb.result_files import netcdf_reader
from apwb.schemes import BUILT_IN
from apwb.starting import begin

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


@pytest.mark.parametrize("name", ["format_3", "format_3_plane"])
def test_format_version_3_still_opens_and_continues(name):
    stored = apwb.load_solution(ROOT / f"tests/data/{name}.nc")
    assert stored.case == apwb.load_case(ROOT / f"tests/data/{name}.yaml")
    assert [each.t for each in stored.snapshots] == [0, 10, 20]
    assert sum(stored.totals[-1].mass_in) == pytest.approx(stored.mass - stored.totals[0].mass)
    longer = stored.case.replace(t_end=30)
    continued, fresh = apwb.solve(longer, start=stored), apwb.solve(longer)
    # The scheme may have improved since the file was written.
    np.testing.assert_allclose(continued.rho, fresh.rho, 1e-2)
    np.testing.assert_allclose(continued.peaks.max_rho, fresh.peaks.max_rho, 1e-2)
    read = stored.gauges
    np.testing.assert_allclose(read.rho, np.interp(read.t, fresh.gauges.t, fresh.gauges.rho), 1e-2)
    assert continued.gauges.t.iloc[[0, -1]].tolist() == [0, 30]


@pytest.mark.parametrize("name", ["format_3", "format_3_plane"])
def test_the_state_that_format_version_3_saved_is_taken_up_whole(name):
    stored = apwb.load_solution(ROOT / f"tests/data/{name}.nc")
    running, _ = begin(stored.case.replace(t_end=30), stored)
    np.testing.assert_array_equal(running.rows.u.ravel(), stored.scheme_state["u"])
    run = running.progress
    assert (run.t, run.steps, run.top_rho) == (20, stored.steps, stored.rho.max())
    assert run.top_change == np.inf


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


def test_a_run_written_as_it_goes_is_the_run_saved_afterwards(tmp_path):
    kept = apwb.solve(river(times=[0, 20]))
    kept.save(tmp_path / "saved.nc")
    streamed = apwb.solve(kept.case, output=tmp_path / "streamed.nc")
    for name in ("saved.nc", "streamed.nc"):
        xr.testing.assert_identical(xr.load_dataset(tmp_path / name), kept.to_xarray())
    np.testing.assert_array_equal(streamed.to_pandas(), kept.to_pandas())
    np.testing.assert_equal(streamed.snapshots[-2:], kept.snapshots[-2:])


def test_memory_does_not_grow_with_the_snapshots(tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf_reader, "MOST_VALUES_READ_AT_ONCE", 0)

    def most_memory(count):
        many = case(cells=20_000, t_end=1e-9, times=np.linspace(0, 1e-9, count))
        tracemalloc.start()
        apwb.solve(many, output=tmp_path / "out.nc")
        assert len(apwb.load_solution(tmp_path / "out.nc").snapshots) == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    most_memory(2)  # imports and compiles
    assert most_memory(100) < most_memory(2) + 2 * 16 * 20_000


def test_snapshots_are_not_read_from_a_file_that_has_changed(tmp_path):
    first = apwb.solve(case(times=[0]), output=tmp_path / "out.nc")
    apwb.solve(case(times=[0], density=3), output=tmp_path / "out.nc")
    np.testing.assert_array_equal(first.rho, run().rho)
    with pytest.raises(apwb.CaseError, match="has been changed"):
        first.snapshots[0]


@pytest.mark.parametrize(("dt", "stop"), [(None, KeyboardInterrupt), (0.5, apwb.SolverError)])
def test_a_run_that_stops_half_way_spares_the_old_file(tmp_path, dt, stop):
    def interrupt(now):
        if now.t > 0.01:
            raise KeyboardInterrupt

    (old := tmp_path / "out.nc").write_text("old")
    with pytest.raises(stop):
        apwb.solve(case(dt=dt, t_end=9, times=[0]), output=old, observers=[interrupt])
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_restart_data_is_apart_and_can_be_left_out(tmp_path):
    half = apwb.solve(river(cells=100, t_end=30), output=tmp_path / "with.nc")
    half.save(tmp_path / "without.nc", restart=False)
    with h5py.File(tmp_path / "with.nc") as whole, h5py.File(tmp_path / "without.nc") as lean:
        assert set(whole) - set(lean) == {"restart"}
    longer, lean = half.case.replace(t_end=60), apwb.load_solution(tmp_path / "without.nc")
    assert lean.scheme_state is None
    np.testing.assert_allclose(*(apwb.solve(longer, start=s).rho for s in (half, lean)), rtol=1e-2)


def test_a_file_is_laid_out_for_vtk(tmp_path):
    """VTK reads no attribute that is a netCDF-4 string, and takes any axis in "s" for time."""
    apwb.solve(river(times=[1 / 3] * 5000), output=tmp_path / "o.nc")  # a case past 64 KiB
    with h5py.File(tmp_path / "o.nc") as file:
        assert [file[name].attrs["axis"] for name in "tx"] == [b"T", "X"]
        assert [name for name in file if file[name].attrs.get("units") == b"s"] == ["t"]
        assert file[min(file)].shape == file["x"].shape
    assert "bed_x" in xr.load_dataset(tmp_path / "o.nc").coords
    assert len(apwb.load_solution(tmp_path / "o.nc").case.times) == 5000
