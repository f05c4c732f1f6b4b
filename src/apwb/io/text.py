"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import gzip
import re
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

from apwb.errors import CaseError

if TYPE_CHECKING:
    import pandas as pd

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
GZIP_MARK = b"\x1f\x8b"
_INVISIBLE = {0xFEFF: None, 0x200B: None, 0x1A: None, 0xA0: " ", 0x202F: " ", 0x3000: " "}


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """A local file, unpacked as it is read if it is gzipped."""
    if re.search(r"(^|[/\\])(https?|ftp|s3|gs):[/\\]|^/vsi", str(path)):
        raise CaseError(f"cannot read {path}: only local files are read, so download it first")
    try:
        if "\0" in str(path):
            raise OSError("no file can have that name")
        with path.open("rb") as file:
            packed = file.peek(2).startswith(GZIP_MARK)
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if packed else file
    except (OSError, EOFError, zlib.error) as error:
        raise CaseError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with \\n for every line end and plain spaces for non-breaking ones."""
    with open_bytes(path) as file:
        data = file.read(max_bytes + 1)
    if data.startswith(NETCDF_MARKS):
        raise CaseError(
            f"{path} is a netCDF file, not text. If it is a result, open it in Python with "
            "`old = apwb.load_solution(path)`, and continue it with "
            "`apwb.solve(old.case.replace(t_end=...), start=old)`"
        )
    if len(data) > max_bytes:
        raise CaseError(f"{path} is larger than the limit of {max_bytes // 2**10} KiB")
    text = _decode(data)
    if "\0" in text:
        raise CaseError(f"{path} is not a text file; if it is a spreadsheet, save it as CSV")
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_INVISIBLE)


def read_lines(path: Path, max_length: int) -> Generator[str, None, None]:
    """The lines of a file that may be too large to hold."""
    with open_bytes(path) as file:
        encoding = _wide_encoding(file.read(256)) or "utf-8"
        file.seek(0)
        with TextIOWrapper(file, encoding, errors="replace") as text:
            while line := text.readline(max_length):
                if len(line) == max_length:
                    raise CaseError(f"{path} has a line of more than {max_length} characters")
                yield line.translate(_INVISIBLE)


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Put the file's name in front of what a reader finds wrong with it."""
    try:
        yield
    except CaseError:
        raise
    except ValueError as error:
        raise CaseError(f"{file}: {error}") from None


def refuse(cells: "pd.Series", why: str) -> None:
    """Complain of the first of these cells, if there is one. The index holds their lines."""
    for line, cell in cells.head(1).items():
        raise ValueError(f"line {line}: {cell[:40]!r} {why}")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    return None


def _decode(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every legacy code page, so which one it was matters only
        # to comments and titles. A guess from so few letters would be worse than the commonest.
        return data.decode("cp1252", errors="replace")
