"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

from apwb.errors import CaseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_INVISIBLE = {0xFEFF: None, 0x200B: None, 0x1A: None, 0xA0: " ", 0x202F: " ", 0x3000: " "}


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with \\n for every line end and plain spaces for non-breaking ones."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise CaseError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if data.startswith(_NETCDF_MARKS):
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


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every legacy code page, so which one it was matters only
        # to comments and titles. A guess from so few letters would be worse than the commonest.
        return data.decode("cp1252", errors="replace")
