"""Run a user's Python file, to get the scheme that it defines."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from apwb.errors import CaseError, unknown
from apwb.schemes.base import Scheme


def class_in_file(path: Path, class_name: str) -> tuple[type[Scheme], list[Path]]:
    """The class; and its file, followed by the modules loaded from beside that."""
    module = _run(path)
    schemes = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Scheme) and value is not Scheme
    }
    if class_name not in schemes:
        if hasattr(module, class_name) or not schemes:
            raise CaseError(f"scheme: {path} has no subclass of apwb.Scheme named {class_name}")
        raise CaseError(f"scheme: {path}: {unknown('class', class_name, schemes)}")
    scheme = schemes[class_name]
    if scheme.step is Scheme.step and scheme.advance is Scheme.advance:
        raise CaseError(f"scheme: {class_name} in {path} must define step(self, dt)")
    return scheme, [path.resolve(), *_modules_in(path.resolve().parent)]


def _run(path: Path) -> ModuleType:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise CaseError(f"scheme: cannot read {path}: {error.strerror}") from None
    file = path.resolve()
    # Named after its path, so that a file called numpy.py or mine.py displaces no other module.
    module = ModuleType(f"apwb_scheme_{hashlib.sha256(bytes(file)).hexdigest()[:12]}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # like a script, it may import what lies beside it
    try:
        # Not through importlib, whose bytecode cache misses an edit made within a second.
        exec(compile(source, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(file)]
        where = f"{path}{lines[-1] if lines else ''}"
        raise CaseError(f"scheme: {where}: {type(error).__name__}: {error}") from error
    return module


def _modules_in(folder: Path) -> list[Path]:
    """The files of the loaded modules that `folder` supplies, as an entry of `sys.path`."""
    files = []
    for name, module in list(sys.modules.items()):
        file, top = getattr(module, "__dict__", {}).get("__file__"), folder / name.split(".")[0]
        if file and (Path(file) == top.with_suffix(".py") or Path(file).is_relative_to(top)):
            files.append(Path(file))
    return sorted(files)
