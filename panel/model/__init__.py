"""Modelling a section by hand."""
