"""Results on disk: CSV, netCDF and GeoTIFF."""
