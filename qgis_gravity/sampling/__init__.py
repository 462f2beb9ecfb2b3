"""Lines and grids to profiles.

QGIS and the stand-alone library differ in two things only, which they pass in: how to read a
window of a grid (`grid.WindowReader`) and how to transform coordinates (`ground.Projector`).
"""
