"""Rows as GeoDataFrames."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import geopandas
import numpy as np
import pandas
import shapely

from ..layers.schema import Field, Layer
from ..sections.section import DRAWN, OUTLINED, Record
from ..workflows.shared.rows import Rows


def to_frames(layers: Sequence[Layer], rows: Iterable[Rows], crs: Any) -> dict[str, Any]:
    """A GeoDataFrame for each layer, by name, even if it has no rows."""
    by_layer: dict[str, list[Rows]] = {layer.name: [] for layer in layers}
    for each in rows:
        by_layer[each.layer.name].append(each)
    return {layer.name: _frame(layer, by_layer[layer.name], crs) for layer in layers}


def _frame(layer: Layer, rows: Sequence[Rows], crs: Any) -> Any:
    geometry = np.concatenate([np.empty(0, dtype=object), *map(_geometries, rows)])
    columns = {field.name: _column(field, rows) for field in layer.fields}
    return geopandas.GeoDataFrame(columns, geometry=geometry, crs=crs)


def _column(field: Field, rows: Sequence[Rows]) -> Any:
    if field.type is str:
        texts = [np.full(len(each), each.values.get(field.name), object) for each in rows]
        return pandas.Series(np.concatenate([np.empty(0, object), *texts]), dtype=object)
    parts = [
        np.broadcast_to(np.array(each.values.get(field.name), float), len(each)) for each in rows
    ]
    numbers = np.concatenate([np.empty(0), *parts])
    numbers[np.isinf(numbers)] = np.nan
    return pandas.array(numbers, dtype="Int64") if field.type is int else numbers


def _geometries(rows: Rows) -> Any:
    if rows.coordinates is None:
        return np.array([None])
    if rows.layer.geometry.startswith("Point"):
        return shapely.points(rows.coordinates)
    make = shapely.polygons if rows.layer.geometry.startswith("Polygon") else shapely.linestrings
    return make(rows.coordinates[None])


def drawn_records(frames: Mapping[str, Any]) -> Iterator[tuple[str, Record]]:
    """The inverse of `to_frames`, for the layers that sections are drawn from."""
    for name in (name for name in DRAWN if name in frames):
        frame = frames[name]
        table = frame.drop(columns=frame.geometry.name)
        if name == "samples":
            table = table.assign(x=frame.geometry.x, y=frame.geometry.y)
        elif name in OUTLINED:
            shapes = (shapely.get_coordinates(each, include_z=True) for each in frame.geometry)
            table = table.assign(vertices=pandas.Series(list(shapes), frame.index, dtype=object))
        yield from (
            (name, record)
            for record in table.astype(object).where(table.notna(), None).to_dict("records")
        )
