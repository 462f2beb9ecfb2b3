"""Files as people have them: grids that GDAL lacks or misreads, tables, wells and drawings."""
