"""Faults."""

from .schema import (
    CONTRAST,
    DISTANCE,
    NOTE,
    REASONS,
    REGIONAL_ORDER,
    RESULT_FIELDS,
    RMSE,
    STRIKE,
    Field,
    Layer,
)

_UPPER = Field("upper_m", float, "Depth on upthrown side (m)")
_DIP = Field("dip_deg", float, "Dip (degrees)")
_TYPE = Field("fault_type", str, "Type of fault")
_THROW = Field("throw_m", float, "Throw (m)")

FAULTS = Layer(
    "faults",
    "Faults",
    "PointZ",
    (
        *RESULT_FIELDS,
        DISTANCE,
        _UPPER,
        Field("lower_m", float, "Depth on downthrown side (m)"),
        _DIP,
        Field("dip_dir", float, "Dip direction (degrees from true north)"),
        _TYPE,
        _THROW,
        Field("k_mgal", float, "Amplitude K (mGal)"),
        Field("upper_lo", float, "Least upthrown depth, 95% (m)"),
        Field("upper_hi", float, "Greatest upthrown depth, 95% (m)"),
        Field("lower_lo", float, "Least downthrown depth, 95% (m)"),
        Field("lower_hi", float, "Greatest downthrown depth, 95% (m)"),
        Field("dip_lo", float, "Least dip, 95% (degrees)"),
        Field("dip_hi", float, "Greatest dip, 95% (degrees)"),
        STRIKE,
        Field("down_dir", float, "Downthrown side (degrees from true north)"),
        Field("upthrown", str, "Upthrown end of line"),
        Field("upper_at", float, "Edge of upthrown slab, along line (m)"),
        Field("lower_at", float, "Edge of downthrown slab, along line (m)"),
        REGIONAL_ORDER,
        RMSE,
        NOTE,
        Field("throw_lo", float, "Least throw, 95% (m)"),
        Field("throw_hi", float, "Greatest throw, 95% (m)"),
        CONTRAST,
        REASONS,
        Field("upper_elev", float, "Elevation of upthrown side (m)"),
        Field("lower_elev", float, "Elevation of downthrown side (m)"),
    ),
)

TRACES = Layer(
    "traces",
    "Fault traces",
    "LineStringZ",
    (*RESULT_FIELDS, Field("profiles", int, "Profiles joined"), _UPPER, _DIP, _TYPE, _THROW, NOTE),
)
