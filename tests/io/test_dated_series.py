"""Series in time, as agencies and laboratories publish them."""

from datetime import UTC, datetime

import numpy as np
import pytest
from conftest import case

from apwb import CaseError, load_measurements
from apwb.io.dates import parse_date
from apwb.io.profile import seconds_between
from apwb.io.profile_file import read_profile
from apwb.io.units import foreign_unit

HOUR, DAY = 3600, 86400


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        return read_profile(tmp_path / "s.csv", **{"axes": ["t"], **keys})

    return read


def series(heading, row):
    """Three levels, half a day apart, from 18:00 on 31 January 2015."""
    moments = datetime(2015, 1, 31, 18), datetime(2015, 2, 1, 6), datetime(2015, 2, 1, 18)
    rows = (at.strftime(row).replace("@", v) for at, v in zip(moments, "456", strict=True))
    return "\n".join([heading, *rows])


DATED = {
    "ISO": series("time,level", "%Y-%m-%dT%H:%M:%S,@.5"),
    "ISO with a space": series("when,level", "%Y-%m-%d %H:%M, @.5"),
    "no heading": series("", "%Y-%m-%d %H:%M\t@.5"),
    "time apart": series(
        '"Date","Time (LST)","Raw (m)","Level (m)"', '"%Y/%m/%d","%H:%M","-","@.5"'
    ),
    "day first": series("Pegel Au, 2015\nDatum;Stand", "%d.%m.%Y %H:%M;@,5"),
    "month first": series("Date,Stage", "%m/%d/%y %I:%M %p,@.5"),
    "named months": series("Date,Stage", "%d %B %Y %H:%M,@.5"),
    "short months": series("Date,Stage", '"%b %d, %Y %H:%M",@.5'),
    "spaces": series("date time level", "%d-%b-%Y %H:%M @.5"),
    "one name over two columns": series("datetime level", "%Y-%m-%d %H:%M @.5"),
    "parts": series("#YY  MM DD hh mm level\n#yr  mo dy hr mn m", "%Y %m %d %H %M @.5"),
    "rdb": series(
        "# Site 01 2015\nagency_cd\tsite_no\tdatetime\ttz_cd\t7_00065\t7_00065_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s",
        "USGS\t01234500\t%Y-%m-%d %H:%M\tEST\t@.5\tA",
    ),
    "index and footer": series(",date,T", "1%d%H,%Y-%m-%d %H:%M,@.5") + "\nSource: our gauge",
    "newest first": "date,h\n2015-02-01 18:00,6.5\n2015-02-01 06:00,5.5\n2015-01-31 18:00,4.5",
}


@pytest.mark.parametrize("style", DATED)
def test_dated_series(read, style):
    table = read(DATED[style], axes=["x", "t"])
    assert (table.axis, table.epoch, table.gaps) == ("t", datetime(2015, 1, 31, 18), ())
    assert table.points.tolist() == [0, 12 * HOUR, DAY]
    assert table.values.tolist() == [4.5, 5.5, 6.5]


def test_dates_that_read_two_ways_need_a_key(read):
    text = "date,q\n01/02/2015,1\n02/02/2015,2\n"
    with pytest.raises(CaseError, match=r"line 2: '01/02/2015'.*day-first` or `dates: month-first"):
        read(text)
    assert read(text, dates="day-first").points[1] == DAY
    assert read(text, dates="month-first").points[1] == 31 * DAY


def test_dates_as_plain_numbers_need_their_form(read):
    text = "date,q\n20150131,1\n20150201,2\n"
    with pytest.raises(CaseError, match="dates: '%Y%m%d'"):
        read(text)
    assert read(text, dates="%Y%m%d").points.tolist() == [0, DAY]


def test_a_time_of_day_is_not_read_without_its_date(read):
    text = "date,time,q\n20150131,06:00,1\n20150201,07:00,2\n"
    with pytest.raises(CaseError, match="dates: '%Y%m%d'"):
        read(text, column="q")
    assert read(text, dates="%Y%m%d %H:%M").points.tolist() == [0, DAY + HOUR]


@pytest.mark.parametrize(
    "rows",
    [
        "2015-11-01 01:30,EDT,1\n2015-11-01 01:00,EST,2",
        "2015-11-01T01:30-04:00,,1\n2015-11-01T01:00-05:00,,2",
        "2015-11-01 23:30,,1\n2015-11-01 24:00,,2",
        "00:00,,1\n00:30,,2",
    ],
)
def test_half_an_hour_by_any_clock(read, rows):
    assert read(f"time,tz_cd,q\n{rows}").points.tolist() == [0, 1800]


def test_time_zones_count_only_if_both_dates_have_one(read):
    epoch = read("t,q\n2015-01-01T06:00+01:00,1\n2015-01-01T07:00+01:00,1").epoch
    assert epoch == datetime(2015, 1, 1, 5, tzinfo=UTC)
    assert seconds_between(parse_date("2015-01-01 00:00Z"), epoch) == 5 * HOUR
    assert seconds_between(parse_date("2015-01-01"), epoch) == 6 * HOUR
    with pytest.raises(ValueError, match="year first"):
        parse_date("01/02/2015")


@pytest.mark.parametrize("row", ["", "2015-01-04,\n", "2015-01-04,Ice\n", "2015-01-04,-999\n"])
def test_a_gap_is_named(read, row):
    days = [f"2015-01-0{day},{day}\n" for day in (1, 2, 3, 5, 6)]
    text = "".join(["date,q\n", *days[:3], row, *days[3:]])
    (gap,) = read(text).gaps
    assert (gap.start, gap.end) == (2 * DAY, 4 * DAY)
    assert "between 2015-01-03 and 2015-01-05" in gap.message
    assert read(text).values.tolist() == [1, 2, 3, 5, 6]
    assert read(text, gaps="bridge").gaps == ()


@pytest.mark.parametrize("hours", [(0, 1, 3, 9, 22), (0, 4, 8, 12, 16, 17, 18, 19, 20, 21, 22, 23)])
def test_uneven_rows_are_no_gap(read, hours):
    assert read("".join(f"2015-01-01 {hour}:00,1\n" for hour in hours)).gaps == ()


def test_an_undated_table_is_bridged_only_when_asked(read):
    assert read("t,q\n0,1\n1,n/a\n2,3\n", gaps="bridge").points.tolist() == [0, 2]


LABORATORY = """\t\tRun 3, case A
30 sec of data from 265 to 295 sec, Gages 4-10, Units = Meters

Time    G4_M    G40_M   Case B

265.0   0.1     0.2     0.3
265.5   0.4     0.5     0.6
"""


@pytest.mark.parametrize(
    ("text", "keys", "points", "values"),
    [
        (LABORATORY, {"column": "G4"}, [265, 265.5], [0.1, 0.4]),
        (LABORATORY, {"column": "case b"}, [265, 265.5], [0.3, 0.6]),
        ("2\n0 1 2\n5 3 4\n", {"column": "3"}, [0, 5], [2, 4]),
        ("0,-,1\n1,-,2\n2,7,3\n3,7,4\n4,7,5\n", {"column": 3}, [0, 1, 2, 3, 4], [1, 2, 3, 4, 5]),
        ("1 0 2\n2 5 4\n", {"column": 3, "against": 2}, [0, 5], [2, 4]),
        ("t,a,t,b\n0,1,0,2\n1,3,5,4\n", {"column": "b"}, [0, 5], [2, 4]),
        ('t,q,note\n0,2,"weir,\n3 m high"\n5,4,\n', {}, [0, 5], [2, 4]),
        ('t,q,note\n0,2,"\n3,3,"\n5,4,\n', {}, [0, 3, 5], [2, 3, 4]),
        ("fid,distance,z\n1,0,2\n2,5,4\n", {"column": "z", "axes": "x"}, [0, 5], [2, 4]),
        ("fid,s,z\n1,0,2\n2,5,4\n", {"axes": "x"}, [0, 5], [2, 4]),
        ("p,E,N,z\nA,1,1,2\nB,4,5,4\n", {"against": ["E", "N"], "axes": "x"}, [0, 5], [2, 4]),
    ],
)
def test_columns_are_picked(read, text, keys, points, values):
    table = read(text, **keys)
    assert (table.points.tolist(), table.values.tolist()) == (points, values)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("k,s,z\n1,0,2\n2,5,4\n", {"column": "z"}, "k may only count the rows.*`against"),
        ("Northing,Easting,z\n1,1,2\n4,5,4\n", {"axes": "x"}, r"against: \[Northing, Easting\]"),
        ("0 1 2\n5 3 4\n", {}, "`column: 2`"),
        ("fid,z\n1,2\n2,4\n", {"axes": "x"}, "fid may only count the rows"),
        ('t,q,note\n0,2,"a\nb"\n1,2x,\n', {}, "line 4: '2x'"),
        ("date,q\n2015-02-28,1\n2015-02-30,2\n", {}, "line 3: '2015-02-30' is not a valid date"),
        ("date,q\n13/01/2015,1\n01/14/2015,2\n", {}, "line 3.*date like the others"),
        ("date,q\n2015-02-01,1\n2015-02-01,2\n", {}, "2015-02-01 follows 2015-02-01"),
        ("date,q\n2015-02-01,1\n2015-02-02,2\n", {"axes": "x", "against": 1}, "is no distance"),
        ("date,q\n2015-02-01,1\n2015-02-02,2\n", {"dates": "uk"}, "`dates` must be"),
    ],
)
def test_doubts_name_the_line_or_the_key(read, text, keys, cause):
    with pytest.raises(CaseError, match=cause):
        read(text, **keys)


@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        ("ch5(cm)", 0.01),
        ("Stage [ft NAVD88]", 0.3048),
        ("Q_cfs", 0.0283168),
        ("01_00060_00003", 0.0283168),
        ("rain mm/h", 2.77778e-7),
        ("Q (l/s)", 1e-3),
        ("t_min", 60),
        ("hours", 3600),
        *[(plain, 1) for plain in ("level (m)", "Q (m3/s)", "G4_M", "q_in", "z_min", "h")],
    ],
)
def test_units_in_headings(heading, scale):
    assert getattr(foreign_unit(heading), "scale", 1) == pytest.approx(scale, rel=1e-5)


def test_units_on_a_line_of_their_own(read):
    table = read("t,level\nmin,cm\n0,1\n1,2\n")
    assert (table.axis_unit, table.unit) == (("min", 60), ("cm", 0.01))
    assert read("t (h),q\n0,1\n1,2\n").axis_unit == ("h", 3600)
    assert "`scale: 0.01`" in table.unit.advice("s.csv")


def test_measurements_may_be_unordered_and_incomplete(tmp_path):
    (tmp_path / "m.csv").write_text("X,Y\n.14,1\n.13,2\n.13,3\n.2,NaN\n,\n.3,4\n")
    (seen,) = load_measurements(case(), {"file": tmp_path / "m.csv", "time": 0})
    np.testing.assert_array_equal([seen.at, seen.values], [[0.13, 0.13, 0.14, 0.3], [2, 3, 1, 4]])
