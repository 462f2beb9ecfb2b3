"""The output layers: each one's fields, declared once, in a module for each job.

These modules import no third-party package. Names have at most 10 characters, for shapefiles.
Released fields keep their names and meaning; new ones go at the end.
"""
