"""Tables of values, as people and their programs write them."""

import numpy as np
import pytest
from conftest import case

import apwb
from apwb.cases.sampling import discretise
from apwb.io.profile_file import read_profile

PROFILES = {
    "commas": "x,phi\n0,1.5\n0.5,2\n1,-1\n",
    "no heading": "0, 1.5\n0.5, 2\n1, -1",
    "decimal commas": "x;phi\n0;1,5\n0,5;2\n1;-1\n",
    "quoted decimal commas": 'x,phi\n"0","1,5"\n"0,5","2"\n"1","-1"\n',
    "tabs": "x\tphi\n0\t1,5\n0,5\t2\n1\t-1\n",
    "spaces": "  x   phi\n  0,0   1,5\n  0,5   2\n  1,0  -1\n",
    "title and blanks": "Survey of 2024, final\n\nx,phi\n0,1.5\n,\n\n0.5,2\n1,-1\n,,\n",
    "descending": "x,phi\n1,-1\n0.5,2\n0,1.5\n",
    "savetxt": "# x phi\n0.0e+00 1.5e+00\n5.0e-01 2.0e+00\n1.0e+00 -1.0e+00\n",
    "x second": "# phi, X [m]\n1.5,0\n2,0.5\n-1,1\n",
    "pandas index": ",x,phi\n0,0,1.5\n1,0.5,2\n2,1,-1\n",
    "units and comments": "x,phi\nm,J\n0,1.5 # inlet\n# a gap\n0.5,2\n1,−1\n",
    "titles with numbers": "Bed profile\nRun 3\n0 1.5\n0.5 2\n1 -1\n",
    "a date for a title": "2024-05-01 12:00 survey\n0 1.5\n0.5 2\n1 -1\n",
    "numbers in notes": "x phi notes\n0 1.5 pier 3\n0.5 2 pier 4\n1 -1 old pier\n",
    "notes left empty": "phi x notes\n1.5 0\n2 0.5\n-1 1\n",
    "a title like a heading": "Level against time\nRun,7\n0,1.5,pier\n0.5,2,weir\n1,-1,end\n",
    "commas in the heading alone": ", x, phi\n0|0|1.5\n1|0.5|2\n2|1|-1\n",
    "Fortran": "0.0D0 1.5D0\n5.0D-1 2.0D0\n1.0D0 -1.0D0\n",
}


@pytest.mark.parametrize("style", PROFILES)
def test_profile_styles(tmp_path, style):
    (tmp_path / "p.csv").write_text(PROFILES[style], encoding="utf-8")
    profile = read_profile(tmp_path / "p.csv")
    np.testing.assert_array_equal([profile.points, profile.values], [[0, 0.5, 1], [1.5, 2, -1]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,phi\n0,0,1,5\n1,0,2,5\n", "line 2 has 4 value.*decimal commas"),
        ("x;phi\n0;1,500\n1;2,250\n", "decimal or thousands"),
        ("x;phi\n0;1,5\n0.5;2\n1;3\n", "has a comma, but"),
        ("x,phi\n0,1\n0.5,n/a\n1,2\n", "line 3: 'n/a'"),
        ("x,phi\n-1,n/a\n0,1\n1,2\n", "line 2"),
        ("x [m],phi\nn/a,5\n0,1\n1,2\n", "line 2"),
        ("x,phi\nn/a,5\n0,1\n1,2\n", "line 2"),
        ("x,phi\n0,1\n#DIV/0!,5\n1,2\n", "line 3: '#DIV/0!'"),
        ("x,phi\n0,1\n0.5,\n1,2\n", "line 3: '' marks a missing value"),
        ("x,phi\n0,1\n0.5,nan\n1,2\n", "line 3.*missing value.*gaps: bridge"),
        ("x,phi\n0,1\n0.5,1\n0.5,2\n1,2\n", "line 4.*strictly"),
        ("x,phi\n0,1\n0.9,2\n", "does not cover the domain"),
        ("x,phi\n0m,1J\n1m,2J\n", "line 2: '0m,1J' is no row of two numbers"),
        ("x,phi\n", "no row of two numbers"),
        ("PK\3\4\0\0abcdefgh", "not a text file"),
    ],
)
def test_bad_profiles_name_the_cause(tmp_path, text, cause):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(apwb.CaseError, match=f"^potential: .*{cause}"):
        discretise(case(potential={"file": tmp_path / "p.csv"}))


ONE_COLUMN_OF_NUMBERS = {
    "notes": "x,phi,notes\n0,1.5,inlet\n0.5,2,\n1,-1,weir, 2 m high\n",
    "notes first": "site;x;phi\nA1;0;1,5\n;0,5;2\nB 2;1;-1\n",
    "notes between": 'x,notes,phi\n0,"left, bank",1.5\n0.5,,2\n1,pier,-1\n',
    "notes without a name": "x,phi\n0,1.5,inlet\n0.5,2\n1,-1\n",
    "notes after spaces": "x phi notes\n0 1.5 the old weir\n0.5 2\n1 -1\n",
    "numbers in notes": "x phi notes\n0 1.5 weir 2\n0.5 2\n1 -1 pier 3\n",
    "quotes in notes": 'x,phi,notes\n0,1.5,"left; "\n0.5,2,6" pipe\n1,-1,"the ""old"" weir "\n',
    "no unit": "s,phi\nm,[-]\n0,1.5\n0.5,2\n1,-1\n",
    "index and spaces": " x (m) phi\n0 0 1.5\n1 0.5 2\n2 1 -1\n",
}
SEVERAL_COLUMNS = {
    "commas": "x,width,Phi [m]\n0,7,1.5\n0.5,,2\n1,7,-1\n",
    "title, units and index": "Reach 4, 2024\n,t,x,phi\n,s,m,m\n0,9,0,1.5\n1,9,0.5,2\n2,9,1,-1\n",
    "other name for x": "chainage;phi;n\n0;1,5;0,03\n0,5;2;0,03\n1;-1;0,03\n",
    "savetxt": "# x width phi\n0 7 1.5\n0.5 7 2\n1 7 -1\n",
    "tabs": "x\tbank width\tphi\n0\t7\t1.5\n0.5\t\t2\n1\t7\t-1\n",
    "no notes yet": "x (m) phi notes\n0 1.5\n0.5 2\n1 -1\n",
    "points in another column": "x;phi;code\n0;1,5;1.1\n0,5;2;1.2\n1;-1;1.3\n",
    "only two": "x,phi\n0,1.5\n0.5,2\n1,-1\n",
}


def read(tmp_path, text, column=None):
    (tmp_path / "p.csv").write_text(text)
    profile = read_profile(tmp_path / "p.csv", column)
    return profile.points.tolist(), profile.values.tolist()


@pytest.mark.parametrize("style", ONE_COLUMN_OF_NUMBERS)
def test_the_only_numeric_column_needs_no_name(tmp_path, style):
    assert read(tmp_path, ONE_COLUMN_OF_NUMBERS[style]) == ([0, 0.5, 1], [1.5, 2, -1])


@pytest.mark.parametrize("style", SEVERAL_COLUMNS)
def test_a_column_is_picked_by_name(tmp_path, style):
    assert read(tmp_path, SEVERAL_COLUMNS[style], "phi") == ([0, 0.5, 1], [1.5, 2, -1])


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("x,a,b\n0,1,2\n1,1,2\n", None, "the columns are x, a, b. Pick one"),
        ("x,a,b\n0,1,\n1,,2\n", None, "the columns are x, a, b"),
        ("x,a,b\n0,1,2\n1,1,2\n", "c", "no column 'c'; the columns are x, a, b"),
        ("x,a,A\n0,1,2\n1,1,2\n", "a", "2 columns are named 'a'"),
        ("0,1,2\n1,1,2\n", None, "name them in a heading"),
        ("0,1,2\n1,1,2\n", "a", "no heading"),
        ("x,a,b\n0,1,2\n1,,2\n2,1,2\n", "a", "line 3"),
        ("x,a,b\n0,,\n1,1,2\n2,1,2\n", "a", "line 2"),
        ("x a b\n0 1 2\n1   2\n", "a", "line 3 has 2 values under 3 names"),
        ("x,a,notes\n0,1,5,inlet\n1,2,5,weir\n", "a", "decimal commas"),
        ("x;a;b\n0;1,250;1,250.5\n1;980;2\n2;3;4\n", "a", "line 2.*decimal or thousands"),
        ("x,z\n0,1\n1,-9999\n2,1\n", None, "line 3: '-9999' marks a missing"),
        ("x,z\n0,9.96921e+36\n1,1\n", None, "line 2.* missing value"),
    ],
)
def test_doubtful_columns_are_refused(tmp_path, text, column, cause):
    with pytest.raises(apwb.CaseError, match=cause):
        read(tmp_path, text, column)


def test_an_unnamed_index_is_seen_below_a_dated_title(tmp_path):
    text = "2024-05-01 12:00 survey\n\ts\tz\n0\t0\t1.5\n1\t10\t2\n2\t20\t-1\n"
    (tmp_path / "p.txt").write_text(text, encoding="utf-8")
    profile = read_profile(tmp_path / "p.txt", "z")
    np.testing.assert_array_equal([profile.points, profile.values], [[0, 10, 20], [1.5, 2, -1]])
