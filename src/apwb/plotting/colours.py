"""The colours of maps: a scale for each quantity, and shaded ground."""

from collections.abc import Iterable

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    Colormap,
    LinearSegmentedColormap,
    ListedColormap,
    Normalize,
    PowerNorm,
)
from scipy.ndimage import distance_transform_edt

from apwb.physics.grid import Array
from apwb.plotting.canvas import ROUND_OFF

_SIGNED = ("departure", "change", "vorticity")
_LAND = LinearSegmentedColormap.from_list("land", ["#cfc8b0", "#c9b592", "#b39c80", "#ddd6cc"])
#: Light from the north-west, 45° high, as on printed maps.
_LIGHT = np.array([-0.5, 0.5, np.sqrt(0.5)])
#: Heights are scaled so that the steeper slopes have this gradient, or a flood plain shows nothing.
_STEEP = 0.7
#: Run-up on a beach stands far above the waves. So a surface's scale may leave out this per cent
#: of the cells at each end, as long as it keeps this share of the whole range.
_OUTLIERS, _LEAST_KEPT = 0.5, 0.3


def _evenly_darkening(name: str, start: float) -> Colormap:
    """Part of a colour map, respaced so that equal steps in value are equal steps in lightness."""
    at = np.linspace(start, 1, 256)
    lightness = (colormaps[name](at)[:, :3] ** 2.2 @ [0.2126, 0.7152, 0.0722]) ** (1 / 3)
    even = np.linspace(lightness[0], lightness[-1], 256)
    return ListedColormap(colormaps[name](np.interp(-even, -lightness, at)))


_MAPS: dict[str, Colormap | str] = {
    "depth": _evenly_darkening("YlGnBu", 0.33),
    "surface": _evenly_darkening("YlGnBu", 0.05).reversed(),
    "bed": _evenly_darkening("YlOrBr", 0.05).reversed(),
    "density": "magma",
    "pressure": "magma",
    "arrival": "plasma_r",
}


class Scale(ScalarMappable):
    """Colours for values."""

    #: The ends of the colour bar that some values lie beyond, in Matplotlib's words.
    exceeded = "neither"


def colour_scale(name: str, fields: Iterable[Array]) -> Scale:
    """One scale for a quantity in all of these fields, whose NaNs do not count."""
    known = (field[np.isfinite(field)] for field in fields)
    ranks = [0, _OUTLIERS, 50, 90, 100 - _OUTLIERS, 100]
    marks = [np.percentile(values, ranks) for values in known if values.size]
    lows, troughs, middles, bulks, crests, highs = np.transpose(marks or [np.repeat([0.0, 1.0], 3)])
    low, high = lows.min(), highs.max()
    least = ROUND_OFF * max(abs(low), abs(high))
    if name == "surface":
        still = np.median(middles)
        whole = max(high - still, still - low)
        up = max(crests.max() - still, _LEAST_KEPT * (high - still))
        down = max(still - troughs.min(), _LEAST_KEPT * (still - low))
        if whole <= least:
            up = down = 1e6 * least or 1.0
        # Still water keeps to the blues, whether its waves are crests or troughs.
        bottom, top = still - max(down, up / 2), still + max(up, down)
        scale = Scale(Normalize(bottom, top), _MAPS[name])
        below, above = low < bottom - least, high > top + least
        scale.exceeded = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
        return scale
    if name == "bed":  # whose zero is arbitrary, so the scale need not reach it
        room = 0.0 if high - low > least else 0.5
        return Scale(Normalize(low - room, high + room), _MAPS[name])
    if name in _SIGNED:
        reach = max(high, -low) or 1.0
        return Scale(Normalize(-reach, reach), "RdBu_r")
    if low < high / 4 or high - low <= least:
        low = min(low, 0.0)
    high = high if high > low else low + 1.0
    # A narrow peak would leave all the rest in one colour.
    is_peaked = name != "arrival" and high - low > 8 * (bulks.max() - low)
    norm = PowerNorm(0.5, low, high) if is_peaked else Normalize(low, high)
    return Scale(norm, _MAPS.get(name, "viridis"))


def shaded_ground(bed: Array, dx: float, dy: float) -> Array:
    """Red, green and blue for each pixel: a tint for its height, and shade for its slope."""
    gradient = np.ma.masked_invalid(np.gradient(bed, dy, dx))
    slopes = np.hypot(*gradient.filled(0))
    steep = np.percentile(slopes[slopes > 0], 90) if slopes.any() else 1.0
    # The tilt of the whole would only put a plain in shadow, and the tint shows it.
    by_y, by_x = (gradient - gradient.mean(axis=(1, 2), keepdims=True)).filled(0)
    normal = np.stack([-_STEEP * by_x / steep, -_STEEP * by_y / steep, np.ones_like(bed)], axis=-1)
    lit = (normal @ _LIGHT / np.linalg.norm(normal, axis=-1)).clip(min=0)
    # A hole takes the height beside it, or its tint would bleed into the ground around.
    nearest = distance_transform_edt(np.isnan(bed), return_distances=False, return_indices=True)
    height = bed[tuple(nearest)] - np.nanmin(bed)
    tint = _LAND(height / (height.max() or 1.0))[..., :3]
    return (tint * (0.5 + 0.5 * lit / _LIGHT[2])[..., None]).clip(max=1)
