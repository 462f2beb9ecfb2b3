"""What is read from a whole map: its edges and its Euler depths."""

from .schema import DEPTH, LINE_FIELDS, Field, Layer

_HEIGHT = Field("height_m", float, "Continued upward by (m)")

EDGES = Layer(
    "edges",
    "Edges",
    "LineString",
    (
        *LINE_FIELDS,
        Field("strength", float, "Mean horizontal gradient (mGal/km)"),
        Field("dense_side", str, "Dense side, which is on the line's right"),
        Field("dense_az", float, "Azimuth towards the dense side (degrees from true north)"),
        Field("length_m", float, "Length (m)"),
        _HEIGHT,
        Field("clarity", float, "Clarity (times the map's roughness)"),
    ),
)

EULER_POINTS = Layer(
    "euler_points",
    "Euler depths",
    "PointZ",
    (
        DEPTH,
        Field("error_m", float, "Standard error of the depth (m)"),
        Field("si", float, "Structural index"),
        Field("si_best", float, "Structural index that fits best"),
        Field("strength", float, "Total gradient (mGal/km)"),
        Field("window_m", float, "Side of the window (m)"),
        _HEIGHT,
    ),
)
