"""Formation tops."""

from .schema import (
    CONTRAST,
    DEPTH,
    DISTANCE,
    NOTE,
    OFFSET,
    REASONS,
    RESULT_FIELDS,
    RMSE,
    Field,
    Layer,
)

_FORMATION = (
    Field("formation", str, "Formation"),
    Field("rank", int, "Place in succession, from the top"),
)
_WELL = Field("well", str, "Well")

TOPS = Layer(
    "tops",
    "Formation tops",
    "LineStringZ",
    (*RESULT_FIELDS, *_FORMATION, _WELL, RMSE, NOTE, REASONS, CONTRAST),
)

TOP_POINTS = Layer(
    "top_points",
    "Points on tops",
    "PointZ",
    (
        *RESULT_FIELDS,
        DISTANCE,
        *_FORMATION,
        DEPTH,
        Field("thick_m", float, "Thickness (m)"),
        NOTE,
        Field("depth_lo", float, "Least depth (m, 95%)"),
        Field("depth_hi", float, "Greatest depth (m, 95%)"),
    ),
)

WELL_TIES = Layer(
    "well_ties",
    "Well ties",
    "Point",
    (
        *RESULT_FIELDS,
        _WELL,
        *_FORMATION,
        DISTANCE,
        Field("drilled_m", float, "Drilled top (m)"),
        Field("model_m", float, "Modelled top (m)"),
        Field("blind_m", float, "Top predicted without this well (m)"),
        OFFSET,
        Field("contrast", float, "Contrast with basement (g/cm3)"),
        Field("zogm_mgal", float, "Attraction of zogm's sphere (mGal)"),
        NOTE,
        Field("blind_lo", float, "Least predicted top (m, 95%)"),
        Field("blind_hi", float, "Greatest predicted top (m, 95%)"),
        Field("end_m", float, "End of a well that stops short (m)"),
    ),
)
