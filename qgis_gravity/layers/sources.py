"""Simple bodies."""

from .schema import (
    CONTRAST,
    DEPTH,
    DISTANCE,
    NOTE,
    OFFSET,
    REASONS,
    REGIONAL_ORDER,
    RESULT_FIELDS,
    RMSE,
    STRIKE,
    Field,
    Layer,
)

_SHAPE = Field("shape", str, "Shape")
_RADIUS = Field("radius_m", float, "Radius (m)")
_SOURCE = Field("source", int, "Source number on line")

SOURCES = Layer(
    "sources",
    "Sources",
    "PointZ",
    (
        *RESULT_FIELDS,
        _SOURCE,
        _SHAPE,
        Field("q", float, "Shape factor"),
        DISTANCE,
        DEPTH,
        Field("depth_lo", float, "Least depth, 95% (m)"),
        Field("depth_hi", float, "Greatest depth, 95% (m)"),
        Field("depth_to", str, "Depth is to"),
        Field("peak_mgal", float, "Peak of anomaly (mGal)"),
        Field("amplitude", float, "Amplitude k (mGal x m^2q)"),
        _RADIUS,
        OFFSET,
        STRIKE,
        REGIONAL_ORDER,
        RMSE,
        Field("r2", float, "R squared"),
        NOTE,
        REASONS,
        CONTRAST,
    ),
)

OUTLINES = Layer(
    "outlines",
    "Outlines",
    "LineStringZ",
    (*RESULT_FIELDS, _SOURCE, _SHAPE, Field("outline", str, "Outline of"), DEPTH, _RADIUS, NOTE),
)
