"""The source files that a job's result depends on. Snakemake does not follow imports itself."""

from functools import cache
from pathlib import Path

import grimp

from apwb.schemes import scheme_sources
from apwb_paper.settings import ROOT

_SOURCES = ROOT / "src"
#: `import apwb` reaches these, but no job calls them. A job imports every experiment likewise.
_IDLE = ("apwb.plotting", "apwb.studies", "apwb_paper.experiments")


@cache
def _graph() -> grimp.ImportGraph:
    graph = grimp.build_graph("apwb", "apwb_paper", cache_dir=None)
    for module in [name for name in graph.modules if name.startswith(_IDLE)]:
        graph.remove_module(module)
    return graph


@cache
def source_files(*modules: str) -> list[Path]:
    """The files of these modules, and of all that they import from this repository."""
    used = {*modules}.union(*map(_graph().find_upstream_modules, modules))
    paths = (_SOURCES.joinpath(*module.split(".")) for module in used)
    return sorted(p / "__init__.py" if p.is_dir() else p.with_suffix(".py") for p in paths)


@cache
def scheme_files(reference: str) -> list[Path]:
    """The files that define a scheme, wherever they are, and those of ours that they import."""
    files = scheme_sources(reference)
    ours = [file.relative_to(_SOURCES) for file in files if file.is_relative_to(_SOURCES)]
    modules = {".".join(file.with_suffix("").parts) for file in ours} & _graph().modules
    return sorted({*files, *source_files(*modules)})
