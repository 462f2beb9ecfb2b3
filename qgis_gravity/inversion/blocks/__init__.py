"""Sections that are drawn by hand, as polygons of one density each."""
