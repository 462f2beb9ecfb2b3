"""Profile lines: those laid across a guide, and those kept from the panel."""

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

KEPT_LINES = Layer(
    "lines",
    "Profile lines",
    "LineString",
    (
        *LINE_FIELDS,
        Field("algorithm", str, "Processing algorithm"),
        Field("settings", str, "Its parameters (JSON)"),
        Field("files", str, "The files of its layers (JSON)"),
    ),
)
