"""The name of a file that a case reads."""

from pathlib import Path
from typing import Any, NamedTuple


class FileInFolder(NamedTuple):
    """A file's name as a case file has it, and the folder that it is relative to."""

    name: str
    folder: Path = Path()

    @property
    def path(self) -> Path:
        try:
            return self.folder / Path(self.name).expanduser()
        except RuntimeError:  # a name like ~draft.csv is nobody's home
            return self.folder / self.name


def as_file(given: Any) -> FileInFolder:
    if isinstance(given, str | Path):
        return FileInFolder(str(given))
    if not isinstance(given, FileInFolder):
        raise ValueError("write a profile as {file: profile.csv}")
    return given
