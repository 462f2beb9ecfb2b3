"""Grids. `grid_file` chooses the reader, and each format has a module."""
