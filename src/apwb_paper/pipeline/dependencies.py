"""The source files that a job's result depends on. Snakemake does not follow imports itself."""

import ast
from functools import cache
from pathlib import Path

import apwb
from apwb.schemes import BUILT_IN

_SOURCES = Path(apwb.__file__).parents[1]


def source_files(*modules: str) -> list[Path]:
    """The files of these modules, and of all that they import from apwb at their top level.

    Imports inside functions are left out on purpose: that is how a solution reaches plotting,
    which no result depends on.
    """
    seen: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imports(module)
    return sorted(map(_file, seen))


def scheme_module(scheme: str) -> str:
    return BUILT_IN[scheme].partition(":")[0]


def _file(module: str) -> Path:
    path = _SOURCES.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _imports(module: str) -> tuple[str, ...]:
    found: list[str] = []
    for node in ast.parse(_file(module).read_text("utf-8")).body:
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("apwb"):
            found += [_home(str(node.module), alias.name) for alias in node.names]
    return tuple(name for name in found if name.startswith("apwb"))


def _home(package: str, name: str) -> str:
    """Where `from package import name` really comes from."""
    if _file(f"{package}.{name}").is_file():
        return f"{package}.{name}"
    return getattr(getattr(apwb, name), "__module__", package) if package == "apwb" else package
