"""The schemes, by name. Each is imported on first use, because importing Numba is slow."""

import inspect
import time
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from apwb.errors import CaseError, unknown

if TYPE_CHECKING:
    from apwb.schemes.base import Scheme

BUILT_IN = {
    "ap-wb": "apwb.schemes.paper.ap_wb:ApWb",
    "ap-wb-repaired": "apwb.schemes.paper.ap_wb_repaired:ApWbRepaired",
    "ap-wb-e": "apwb.schemes.paper.ap_wb_e:ApWbE",
    "non-wb": "apwb.schemes.paper.non_wb:NonWb",
    "non-ap": "apwb.schemes.paper.non_ap:NonAp",
    "staggered": "apwb.schemes.staggered.scheme:Staggered",
    "staggered-twin": "apwb.schemes.staggered.twin:StaggeredTwin",
    "porous-medium": "apwb.schemes.limits.porous_medium:PorousMedium",
    "transport": "apwb.schemes.limits.transport:Transport",
}

#: The schemes whose second dimension is a class apart.
_IN_THE_PLANE = {"ap-wb": "apwb.schemes.paper.plane:ApWbPlane"}

#: A source file that is newer than this may not be the code that runs.
IMPORTED_AT = time.time()

_imported = cache(import_module)
_registered: dict[str, type["Scheme"]] = {}
_files_run: dict[type["Scheme"], list[Path]] = {}


def canonical_name(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def register_scheme(name: str, scheme: type["Scheme"]) -> None:
    """Make a subclass of Scheme available as `Case(scheme=name)`."""
    if canonical_name(name) in BUILT_IN:
        raise CaseError(f"scheme: '{name}' is built in; choose another name")
    _registered[canonical_name(name)] = scheme


def scheme_name(given: "str | type[Scheme]") -> str:
    """A name as it is, or that of a class, which is registered under its own if it has none."""
    if isinstance(given, str):
        return given
    from apwb.schemes.base import Scheme

    if not (isinstance(given, type) and issubclass(given, Scheme)):
        raise CaseError(f"scheme: must be a name or a subclass of apwb.Scheme, not {given!r:.60}")
    path = f"{given.__module__}:{given.__qualname__}"
    for name, known in (*BUILT_IN.items(), *_IN_THE_PLANE.items(), *_registered.items()):
        if known in (path, given):
            return name
    register_scheme(given.__name__, given)
    return canonical_name(given.__name__)


def load_scheme(reference: str) -> str:
    """The name of a scheme given by its name, or as `file.py:Class`.

    The file is run, and the class registered under its own name in lower case. So pass this
    only what the user typed, never text from a case file.
    """
    file, colon, class_name = reference.strip().rpartition(":")
    if reference.strip().endswith(".py") or colon:
        from apwb.schemes.from_file import class_in_file

        if not (file and class_name.isidentifier()):
            raise CaseError(f"scheme: write file.py:Class, not {reference!r}")
        if canonical_name(class_name) in BUILT_IN:
            raise CaseError(f"scheme: '{class_name}' is built in; rename the class in {file}")
        scheme, _files_run[scheme] = class_in_file(Path(file).expanduser(), class_name)
        register_scheme(class_name, scheme)
    name = canonical_name(class_name)
    if not is_known(name):
        raise CaseError(f"scheme: {unknown('scheme', name, scheme_names())}")
    return name


def scheme_sources(name: str) -> list[Path]:
    """The files of a scheme's class and its bases, and those that its file imports from nearby."""
    scheme = scheme_class(load_scheme(name))
    files = [*_files_run.get(scheme, [])]
    for ancestor in scheme.__mro__:
        if file := getattr(inspect.getmodule(ancestor), "__file__", None):
            files.append(Path(file).resolve())
    return list(dict.fromkeys(files))


def scheme_names() -> list[str]:
    """The names that a case's `scheme` may take."""
    return [*BUILT_IN, *_registered]


def is_known(name: str) -> bool:
    """Whether a scheme is built in, registered, or offered by an installed package."""
    if name not in scheme_names():
        from importlib.metadata import entry_points

        for offer in entry_points(group="apwb.schemes"):
            if canonical_name(offer.name) == name:
                register_scheme(name, offer.load())
    return name in scheme_names()


def scheme_class(name: str, ndim: int = 1) -> type["Scheme"]:
    if name in _registered:
        return _registered[name]
    module, attribute = (BUILT_IN | _IN_THE_PLANE if ndim == 2 else BUILT_IN)[name].split(":")
    return getattr(_imported(module), attribute)
