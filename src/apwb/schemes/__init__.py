"""The schemes, by name. Each is imported on first use, because importing Numba is slow."""

from importlib import import_module
from typing import TYPE_CHECKING

from apwb.errors import CaseError

if TYPE_CHECKING:
    from apwb.schemes.base import Scheme

BUILT_IN = {
    "ap-wb": "apwb.schemes.paper.ap_wb:ApWb",
    "ap-wb-e": "apwb.schemes.paper.ap_wb_e:ApWbE",
    "non-wb": "apwb.schemes.paper.non_wb:NonWb",
    "non-ap": "apwb.schemes.paper.non_ap:NonAp",
    "staggered": "apwb.schemes.staggered.scheme:Staggered",
    "porous-medium": "apwb.schemes.limits.porous_medium:PorousMedium",
    "transport": "apwb.schemes.limits.transport:Transport",
}

_registered: dict[str, type["Scheme"]] = {}


def canonical_name(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def register_scheme(name: str, scheme: type["Scheme"]) -> None:
    """Make a subclass of Scheme available as `Case(scheme=name)`."""
    if canonical_name(name) in BUILT_IN:
        raise CaseError(f"scheme: '{name}' is built in; choose another name")
    _registered[canonical_name(name)] = scheme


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


def scheme_class(name: str) -> type["Scheme"]:
    if name in _registered:
        return _registered[name]
    module, attribute = BUILT_IN[name].split(":")
    return getattr(import_module(module), attribute)
