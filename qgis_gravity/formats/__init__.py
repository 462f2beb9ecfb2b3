"""Grids and tables that GDAL does not read, or misreads; and the checks on those it does read."""
