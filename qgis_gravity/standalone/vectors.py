"""Reading lines, polygons and blocks through GeoPandas."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import InputError
from ..formats.drawings import is_drawing, layers_to_read, name_field, report
from ..formats.gmt_model import is_gmt_model
from ..formats.tables.table_file import check_row_count
from ..sampling.lines import Line, naming_field, split_parts
from ..text import as_text
from ..workflows.models.stored import Drawing
from ..workflows.shared.log import Log
from ..workflows.shared.shapes import Shapes, oriented
from .projector import parse_crs

READ_ERRORS = (DataSourceError, DataLayerError, shapely.errors.ShapelyError, UnicodeError)


def read_features(source: Any, kind: str, layer: str | None = None, is_table: bool = False) -> Any:
    """A GeoDataFrame as it is, or a file's one layer of this kind (Line or Point) by feature id.

    A table with too many rows is refused before it is read.
    """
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
        if is_table:
            check_row_count(Path(source).name, pyogrio.read_info(source, layer=layer)["features"])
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


def read_lines(source: Any, log: Log, layer: str | None = None, crs: Any = None) -> Any:
    """`read_features` for lines. `crs` overrides their own."""
    if isinstance(source, (str, os.PathLike)) and is_drawing(source) and os.path.exists(source):
        frame = _read_drawing(source, layer, log)
    else:
        frame = read_features(source, "Line", layer)
    if crs is not None and isinstance(frame, geopandas.GeoDataFrame):
        frame = frame.set_crs(parse_crs(crs), allow_override=True)
    return frame


def read_shapes(source: Any, log: Log) -> Shapes:
    frame = read_lines(source, log)
    return Shapes([line.vertices for line in lines_of(frame)], frame.crs)


def read_polygons(source: Any) -> Shapes:
    frame = read_features(source, "Polygon")
    shapes = shapely.get_parts(frame.geometry.to_numpy()) if hasattr(frame, "crs") else []
    polygons = [each for each in shapes if each.geom_type == "Polygon" and not each.is_empty]
    if not polygons:
        raise InputError("Expected polygons, but the layer has none.")
    rings = (list(map(shapely.get_coordinates, shapely.get_rings(each))) for each in polygons)
    return Shapes([ring for each in rings for ring in oriented(each)], frame.crs)


def read_model(source: Any) -> Drawing:
    """A GMT model file, or a layer of blocks: in a file with several, the one of that name."""
    layer = None
    if isinstance(source, (str, os.PathLike)) and os.path.isfile(source):
        if is_gmt_model(Path(source)):
            return Drawing.of_file(Path(source))
        with suppress(*READ_ERRORS):
            layer = "blocks" if "blocks" in pyogrio.list_layers(source)[:, 0] else None
    frame = read_features(source, "Line", layer)
    if not isinstance(frame, geopandas.GeoDataFrame):
        raise InputError("Expected blocks, but found a table without geometry.")
    frame = frame[~(frame.geometry.isna() | frame.is_empty)].explode(index_parts=False)
    table = pandas.DataFrame(frame.drop(columns=frame.geometry.name))
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    shapes = (shapely.get_coordinates(each, include_z=True) for each in frame.geometry)
    return Drawing.of_records(
        [{**row, "vertices": each} for row, each in zip(records, shapes)], frame.crs
    )


def _read_drawing(source: Any, layer: str | None, log: Log) -> Any:
    """The lines of all its layers, or of the one that is named. In DXF that is a CAD layer."""
    try:
        names = layers_to_read(pyogrio.list_layers(source)[:, 0])
    except READ_ERRORS as error:
        raise InputError(f"Cannot read {source} as a vector layer: {error}") from error
    is_cad = names == ["entities"] and layer != "entities"
    frames = [
        read_features(source, "Line", name) for name in ([layer] if layer and not is_cad else names)
    ]
    frames = [frame for frame in frames if len(frame)]
    frame = pandas.concat(frames) if frames else geopandas.GeoDataFrame(geometry=[])
    if layer and is_cad and len(frame):
        frame = frame[frame["Layer"].str.casefold() == layer.casefold()]
    if len(frames) > 1:
        frame.index = pandas.RangeIndex(1, len(frame) + 1)
    parts = [
        [part for part in shapely.get_parts(shape) if part.geom_type == "LineString"]
        for shape in frame.geometry.to_numpy()
    ]
    has_lines = np.array(list(map(bool, parts)), dtype=bool)
    log.info(report(source, int(has_lines.sum()), int((~has_lines).sum())))
    frame = frame[has_lines].set_geometry(
        [shapely.MultiLineString(each) for each in parts if each], crs=frame.crs
    )
    named_by = name_field(source, frame.columns)
    return frame.assign(line_id=frame[named_by]) if named_by and "line_id" not in frame else frame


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
    id_field = naming_field(list(map(str, frame.columns.drop(frame.geometry.name))), id_field)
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
