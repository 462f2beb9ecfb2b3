"""Reading and writing without QGIS, through rasterio, pyproj and GeoPandas.

The plugin never imports this package: pyproj can crash QGIS from a Processing thread.
"""
