"""Solutions on disk."""

from pathlib import Path

from apwb.io.atomic import RESULT_SUFFIXES, atomically, check_output
from apwb.solution import Solution

_ROWS_AT_ONCE = 50_000


def save(solution: Solution, path: Path) -> None:
    check_output(path, RESULT_SUFFIXES)
    with atomically(path) as scratch:
        if path.suffix.lower() == ".nc":
            solution.to_xarray().to_netcdf(scratch, engine="h5netcdf")
        else:
            _write_csv(solution, scratch)


def _write_csv(solution: Solution, path: Path) -> None:
    """`repr` gives the shortest digits that read back as the same double."""
    x = solution.x
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("t,x,rho,q\n")
        for t, rho, q in solution.snapshots:
            for start in range(0, len(x), _ROWS_AT_ONCE):
                block = (column[start : start + _ROWS_AT_ONCE].tolist() for column in (x, rho, q))
                file.writelines(
                    f"{t!r},{a!r},{b!r},{c!r}\n" for a, b, c in zip(*block, strict=True)
                )
