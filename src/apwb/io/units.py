"""Units that a file names. They are never converted unasked, so they only lead to advice."""

import re
from typing import NamedTuple

_FOOT, _INCH, _HOUR, _DAY = 0.3048, 0.0254, 3600, 86400
_LENGTHS = {
    r"m|met(er|re)s?": 1,
    r"mm|millimet(er|re)s?": 1e-3,
    r"cm|centimet(er|re)s?": 1e-2,
    r"km|kilomet(er|re)s?": 1e3,
    r"ft|ftus|feet|foot|us[ -](survey )?(foot|ft)": _FOOT,
    r"in|inch(es)?": _INCH,
}
_TIMES = {r"s|sec(ond)?s?": 1, r"min(ute)?s?": 60, r"h|hrs?|hours?": _HOUR, r"d|days?": _DAY}
_VOLUMES = {r"m\^?[3³]": 1, r"l": 1e-3, r"ft\^?[3³]": _FOOT**3}
_SCALES = {
    **_LENGTHS,
    **_TIMES,
    **{
        f"({amount}) ?(/|_per_|_| per ) ?({time})": size / seconds
        for amount, size in (_LENGTHS | _VOLUMES).items()
        for time, seconds in _TIMES.items()
    },
    r"cfs|cubic feet per second": _FOOT**3,
    **{"-|pa": 1, "hpa|mbar": 1e2, "kpa": 1e3, "bar": 1e5, "psi": 6894.757293168},
}
#: The US Geological Survey heads a column with the code of its quantity.
_USGS_CODES = {"00060": "cfs", "00065": "ft", "00045": "in"}
_AMBIGUOUS_ENDINGS = {"in", "min", "d", "h", "l", "bar"}  # as in q_in, z_min and u_bar


class Unit(NamedTuple):
    """A unit as a file spells it, and the factor that turns it into SI."""

    name: str
    scale: float

    def advice(self, file: str, key: str = "scale") -> str:
        return (
            f"{file} names the unit {self.name}, but its numbers are used as they stand. "
            f"Add `{key}: {self.scale:.6g}` to turn them into SI, or `{key}: 1` to keep them"
        )


def known_unit(name: str) -> Unit | None:
    """The unit that a word such as `mm/h` spells, if it spells one."""
    name = name.strip(" ()[]")
    matches = (scale for pattern, scale in _SCALES.items() if re.fullmatch(pattern, name, re.I))
    return next((Unit(name, scale) for scale in matches), None)


def foreign_unit(heading: str) -> Unit | None:
    """The unit other than SI in a heading like `level (ft)`, `Q_cfs` or `rain, mm/h`."""
    words = re.findall(r"[\[(]([^\])]*)", heading)
    words += [word.split()[0] for word in words if word.strip()]  # (ft NAVD88)
    words += [_USGS_CODES.get(code, "") for code in heading.split("_")]
    endings = [heading[gap.end() :] for gap in re.finditer("[_ ,]", heading)]
    is_time = heading.lower().startswith(("t_", "t ", "time"))
    words += [word for word in endings if is_time or word.lower() not in _AMBIGUOUS_ENDINGS]
    words += [heading] * (len(heading) > 3)  # a column headed `hours`
    unit = next(filter(None, map(known_unit, words)), None)
    return unit if unit and unit.scale != 1 else None
