"""A section through a density model, and the lines across the bodies that it shows."""

from .schema import CONTRAST, DISTANCE, LINE_FIELDS, Field, Layer

MODEL_CELLS = Layer(
    "model_cells",
    "Section of density model",
    "PointZ",
    (
        *LINE_FIELDS,
        DISTANCE,
        Field("top_m", float, "Top of cell (m)"),
        Field("base_m", float, "Base of cell (m)"),
        CONTRAST,
        Field("resolved", int, "1 where the data resolve it"),
    ),
)

FOUND_LINES = Layer(
    "lines",
    "Lines across bodies",
    "LineString",
    (
        *LINE_FIELDS,
        Field("contrast", float, "Contrast given to the fit (g/cm3)"),
        Field("error_pc", float, "How well that was known (%)"),
    ),
)
