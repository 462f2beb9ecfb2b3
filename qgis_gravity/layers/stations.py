"""Stations that disagree with their neighbours."""

from .schema import NOTE, Field, Layer

OUTLIERS = Layer(
    "outliers",
    "Suspect stations",
    "Point",
    (
        Field("row", int, "Row of the table"),
        Field("g_mgal", float, "Gravity (mGal)"),
        Field("miss_mgal", float, "Excess over what the others predict (mGal)"),
        Field("score", float, "That over the usual miss nearby"),
        Field("used", int, "1 if it is in the grid"),
        NOTE,
    ),
)
