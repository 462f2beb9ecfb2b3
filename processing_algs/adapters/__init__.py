"""Between QGIS's layers and the library's grids, lines, tables and rows."""
