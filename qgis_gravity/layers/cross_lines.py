"""Profile lines that are laid across a guide."""

from .schema import LINE_FIELDS, Field, Layer

CROSS_LINES = Layer(
    "lines",
    "Cross lines",
    "LineString",
    (
        *LINE_FIELDS,
        Field("guide", str, "Guide line"),
        Field("dist_m", float, "Distance along guide (m)"),
        Field("azimuth", float, "Azimuth (degrees from true north)"),
    ),
)
