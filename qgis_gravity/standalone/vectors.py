"""Reading lines through GeoPandas."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import geopandas
import pandas
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import InputError
from ..sampling.lines import Line, split_parts
from ..text import as_text

READ_ERRORS = (DataSourceError, DataLayerError, shapely.errors.ShapelyError, UnicodeError)


def read_features(source: Any, kind: str, layer: str | None = None) -> Any:
    """A GeoDataFrame as it is, or a file's one layer of this kind (Line or Point) by feature id."""
    if isinstance(source, geopandas.GeoSeries):
        return source.to_frame("geometry")
    if isinstance(source, pandas.DataFrame):
        return source
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(f"Expected a GeoDataFrame or a file name; found {type(source).__name__}.")
    if not os.path.exists(source):
        raise InputError(f"The file {source} does not exist.")
    try:
        layer = layer or _only_layer(source, kind)
        frame = pyogrio.read_dataframe(source, layer=layer, fid_as_index=True, on_invalid="ignore")
    except READ_ERRORS as error:
        raise InputError(f"Cannot read {source} as a vector layer: {error}") from error
    is_placeless = (
        isinstance(frame, geopandas.GeoDataFrame)
        and frame.crs is not None
        and frame.crs.name.startswith("Undefined")
    )
    return (
        frame.set_crs(None, allow_override=True) if is_placeless else frame
    )  # as a GeoPackage says


def _only_layer(source: Any, kind: str) -> str | None:
    layers = pyogrio.list_layers(source)
    fitting = [name for name, geometry in layers if kind in (geometry or "")]
    if len(fitting) > 1:
        raise InputError(
            f"{source} has several {kind.lower()} layers. Name one: {', '.join(fitting)}."
        )
    return next(iter(fitting or layers[:1, 0]), None)


def lines_of(frame: Any, id_field: str | None = None) -> Iterator[Line]:
    """The lines of a GeoDataFrame, named by `id_field`, else by `line_id`, else by its index."""
    if not isinstance(frame, geopandas.GeoDataFrame):
        raise InputError("Expected lines, but found a table without geometry.")
    if frame.empty:
        raise InputError("There are no lines: the layer is empty.")
    kinds = set(frame.geom_type[~frame.is_empty].dropna()) - {
        "LineString",
        "MultiLineString",
        "LinearRing",
    }
    if kinds:
        raise InputError(
            f"Expected lines, but found {' and '.join(sorted(kinds))} features. "
            "Draw each profile as a line."
        )
    if id_field and id_field not in frame.columns:
        fields = ", ".join(map(str, frame.columns.drop(frame.geometry.name))) or "none"
        raise InputError(f"The lines have no field {id_field!r}. Their fields are: {fields}.")
    id_field = id_field or ("line_id" if "line_id" in frame.columns else None)
    names = (
        frame[id_field].astype(object).where(frame[id_field].notna(), None)
        if id_field
        else frame.index
    )
    return split_parts(
        (as_text(name) or as_text(index), _parts(geometry))
        for name, index, geometry in zip(names, frame.index, frame.geometry.to_numpy())
    )


def _parts(geometry: Any) -> list[Any]:
    return [shapely.get_coordinates(part) for part in getattr(geometry, "geoms", [geometry])]
