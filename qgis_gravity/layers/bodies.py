"""Bodies of finite size, and the blocks that stand for them in a section."""

from .schema import (
    CONTRAST,
    DEPTH,
    DISTANCE,
    LINE_FIELDS,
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

BODIES = Layer(
    "bodies",
    "Bodies",
    "PointZ",
    (
        *RESULT_FIELDS,
        Field("top_m", float, "Top (m)"),
        Field("top_lo", float, "Least depth of top, 95% (m)"),
        Field("top_hi", float, "Greatest depth of top, 95% (m)"),
        Field("base_m", float, "Base (m)"),
        Field("base_lo", float, "Least depth of base, 95% (m)"),
        Field("base_hi", float, "Greatest depth of base, 95% (m)"),
        Field("centre_m", float, "Centre of mass (m)"),
        Field("volume_m3", float, "Volume (m3)"),
        Field("volume_lo", float, "Least volume, 95% (m3)"),
        Field("volume_hi", float, "Greatest volume, 95% (m3)"),
        Field("mass_kg", float, "Excess mass (kg)"),
        Field("length_m", float, "Length (m)"),
        Field("width_m", float, "Width (m)"),
        STRIKE,
        CONTRAST,
        DISTANCE,
        OFFSET,
        Field("peak_mgal", float, "Peak of anomaly (mGal)"),
        REGIONAL_ORDER,
        RMSE,
        NOTE,
        REASONS,
        Field("top_elev", float, "Elevation of top (m)"),
        Field("base_elev", float, "Elevation of base (m)"),
    ),
)

NEIGHBOURS = Layer(
    "neighbours",
    "Neighbouring bodies",
    "PolygonZ",
    (
        *LINE_FIELDS,
        Field("top_elev", float, "Rough elevation of top (m)"),
        Field("base_elev", float, "Rough elevation of base (m)"),
        CONTRAST,
        Field("start_m", float, "Distance at which the line enters it (m)"),
        Field("end_m", float, "Distance at which the line leaves it (m)"),
    ),
)

BODY_OUTLINES = Layer(
    "body_outlines",
    "Body outlines",
    "PolygonZ",
    (*RESULT_FIELDS, DEPTH, Field("widest", int, "1 where the body is widest"), NOTE),
)

_DATUM = Field("datum_m", float, "Elevation of depth 0 (m)")

BLOCKS = Layer(
    "blocks",
    "Blocks",
    "LineStringZ",
    (
        *RESULT_FIELDS,
        Field("name", str, "Name"),
        CONTRAST,
        Field("left_m", float, "Reach to left of line (m)"),
        Field("right_m", float, "Reach to right of line (m)"),
        Field("colour", str, "Colour"),
        _DATUM,
        RMSE,
        NOTE,
        Field("runs_on", str, "Ends of the line that it runs on beyond"),
        Field("freed", str, "What a fit may change"),
    ),
)

RIVALS = Layer(
    "rivals",
    "Bodies that also fit",
    "LineStringZ",
    (*RESULT_FIELDS, Field("name", str, "Which end of which interval"), CONTRAST, _DATUM),
)
