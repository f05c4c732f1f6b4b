"""What each quantity is called in each vocabulary, and its SI unit as CF spells it."""

from apwb.cases.keys import GAS, PAPER, WATER

_LENGTHS = {"z": "m", "x": "m", "t": "s", "velocity": "m s-1", "linear": "s-1", "darcy": "1"}
_UNITS = {
    GAS: _LENGTHS
    | {"rho": "kg m-3", "q": "kg m-2 s-1", "mass": "kg m-2", "free_energy": "J m-2"}
    | {"pressure": "Pa", "source": "kg m-3 s-1", "diameter": "m"},
    WATER: _LENGTHS
    | {"rho": "m", "q": "m2 s-1", "mass": "m2", "free_energy": "m4 s-2"}
    | {"level": "m", "source": "m s-1"},
}
_LIKE = {"density": "rho", "depth": "rho", "flux": "q", "bed": "z", "height": "z"}
_LIKE |= dict.fromkeys(("mass_in_left", "mass_in_right", "mass_in_source"), "mass")
_NAMES = {
    "t": "time",
    "x": "position",
    "z": "height",
    "rho": "density",
    "q": "momentum",
    "steps": "time steps taken",
    "free_energy": "free energy",
    "mass_in_left": "net mass in through the left end",
    "mass_in_right": "net mass in through the right end",
    "mass_in_source": "net mass in from the source",
}
_NAMES_IN = {
    PAPER: _NAMES,
    GAS: _NAMES | {"q": "mass flux"},
    WATER: _NAMES | {"rho": "depth", "q": "discharge per width", "z": "bed level"},
}


def describe(quantity: str, vocabulary: str) -> tuple[str, str | None]:
    """A name and a unit. The paper's model is scaled, so its unit is 1.

    CF has no unit for Manning's s/m^⅓, or for a scheme's own state.
    """
    name = _NAMES_IN[vocabulary].get(quantity, quantity)
    if vocabulary == PAPER or quantity == "steps":
        return name, "1"
    return name, _UNITS[vocabulary].get(_LIKE.get(quantity, quantity))
