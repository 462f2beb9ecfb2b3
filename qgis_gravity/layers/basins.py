"""Maps of the basement."""

from .schema import DEPTH, Field, Layer

CONTOURS = Layer(
    "contours", "Contours of the basement", "LineString", (DEPTH, Field("status", str, "Status"))
)
