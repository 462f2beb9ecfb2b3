"""What a layer is made of, and the fields that layers share."""

from __future__ import annotations

from typing import NamedTuple


class Field(NamedTuple):
    name: str
    type: type  # str, int or float
    alias: str  # for people, with the unit


class Layer(NamedTuple):
    name: str
    title: str
    geometry: str  # Point, PointZ, LineString, LineStringZ or PolygonZ
    fields: tuple[Field, ...]

    @property
    def csv_options(self) -> dict[str, str]:
        """What GDAL needs to keep the geometry and its Z in a CSV that Excel reads as UTF-8."""
        geometry = {"Point": "AS_XY", "PointZ": "AS_XYZ"}.get(self.geometry, "AS_WKT")
        return {"GEOMETRY": geometry, "WRITE_BOM": "YES"}


OK, DOUBTFUL, FAILED = "ok", "doubtful", "failed"

LINE_FIELDS = (Field("line_id", str, "Line"), Field("part", int, "Part"))
METHOD = Field("method", str, "Method")
RESULT_FIELDS = (*LINE_FIELDS, METHOD, Field("status", str, "Status"))
NOTE = Field("note", str, "Note")
REASONS = Field("reasons", str, "Every doubt and assumption")
CONTRAST = Field("contrast", float, "Density contrast (g/cm3)")
DISTANCE = Field("dist_m", float, "Distance along line (m)")
DEPTH = Field("depth_m", float, "Depth (m)")
OFFSET = Field("offset_m", float, "Offset, right of line (m)")
STRIKE = Field("strike_deg", float, "Strike (degrees from true north)")
REGIONAL_ORDER = Field("reg_order", int, "Order of regional")
RMSE = Field("rmse_mgal", float, "RMS misfit (mGal)")
