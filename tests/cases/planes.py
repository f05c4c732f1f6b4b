"""A small case of two dimensions, and the rasters that tests give it."""

import numpy as np
from conftest import water

from apwb.io.geotiff import write_geotiff

DOMAIN = ((0, 100), (0, 60))


def plane(**changes):
    return water(**{"domain": DOMAIN, "cells": [10, 6]} | changes)


def centres(nx=100, ny=60):
    return np.meshgrid((np.arange(nx) + 0.5) * 100 / nx, (np.arange(ny) + 0.5) * 60 / ny)


def raster(values, **keys):
    return {"extent": DOMAIN, "values": values, **keys}


def geotiff(path, values, extent=DOMAIN, crs=None):
    write_geotiff(path, {"z": values}, extent, crs)
    return {"file": path}
