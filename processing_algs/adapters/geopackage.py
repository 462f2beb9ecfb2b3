"""Putting finished layers, and their styles, into a GeoPackage in one transaction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.files import has_content
from .gdal_calls import call, perform

_STYLES = "layer_styles"  # the table in which QGIS looks for a layer's default style
_STYLE_FIELDS = (
    "f_table_catalog f_table_schema f_table_name f_geometry_column styleName styleQML styleSLD "
    "useAsDefault description owner ui update_time"
)


def layer_names(path: Path) -> list[str]:
    """Of the layers that are in a GeoPackage, if there is one."""
    if not has_content(path):
        return []
    try:
        dataset = call(ogr.GetDriverByName("GPKG").Open, str(path), 1)
    except OSError as error:
        raise InputError(
            f"Cannot add layers to {path}: it is not a GeoPackage that can be written."
        ) from error
    names = (dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount()))
    return [name for name in names if name != _STYLES]


def gather(
    path: Path, stand_in: Path, layers: Mapping[str, Path], styles: Mapping[str, str]
) -> None:
    """Put each named layer from its own file, and QML styles, into the GeoPackage at `path`.

    An existing file is never replaced, since another program may have it open. If there is none
    by now, they go into its `stand_in`.
    """
    layers = dict(layers)
    if not has_content(path):
        path = layers.pop(next(iter(layers))).rename(stand_in)
    with transaction(path) as dataset:
        for name, file in layers.items():
            call(_copy, file, dataset, name)
        for name, style in styles.items():
            _save_style(dataset, name, style)


def drop(path: Path, names: Iterable[str]) -> None:
    """Remove layers from a GeoPackage, all or none."""
    with transaction(path) as dataset:
        for name in names:
            perform(dataset.DeleteLayer, name)


@contextmanager
def transaction(path: Path | str) -> Iterator[Any]:
    """The open GeoPackage. What is done to it lasts only if the block ends well."""
    dataset = call(ogr.Open, str(path), 1)
    try:
        perform(dataset.StartTransaction)
        try:
            yield dataset
            perform(dataset.CommitTransaction)
        except BaseException:
            with suppress(OSError):  # a commit that fails may have rolled back already
                perform(dataset.RollbackTransaction)
            raise
        with suppress(OSError):  # so that a copy of the file alone, without its log, is complete
            dataset.ReleaseResultSet(call(dataset.ExecuteSQL, "PRAGMA wal_checkpoint(PASSIVE)"))
    finally:
        getattr(dataset, "Close", dataset.Destroy)()  # Close came with GDAL 3.8


def _copy(file: Path, dataset: Any, name: str) -> Any:
    """GDAL's own CopyLayer cannot run inside a transaction."""
    source = call(ogr.Open, str(file))
    layer = source.GetLayer(0)
    copy = call(
        dataset.CreateLayer, name, layer.GetSpatialRef(), layer.GetGeomType(), ["OVERWRITE=YES"]
    )
    perform(copy.CreateFields, layer.schema)
    row = ogr.Feature(copy.GetLayerDefn())
    for feature in layer:
        if row.SetFrom(feature) or row.SetFID(feature.GetFID()) or copy.CreateFeature(row):
            raise OSError(gdal.GetLastErrorMsg())
    return copy


def _save_style(dataset: Any, name: str, qml: str) -> None:
    table = dataset.GetLayerByName(_STYLES)
    if table is None:
        table = call(dataset.CreateLayer, _STYLES, geom_type=ogr.wkbNone, options=["FID=id"])
        for field in _STYLE_FIELDS.split():
            kind = {"useAsDefault": ogr.OFTInteger, "update_time": ogr.OFTDateTime}.get(
                field, ogr.OFTString
            )
            perform(table.CreateField, ogr.FieldDefn(field, kind))
    for old in [row for row in table if row["f_table_name"] == name]:
        if old["styleName"] == name:
            perform(table.DeleteFeature, old.GetFID())
        else:
            old["useAsDefault"] = 0
            perform(table.SetFeature, old)
    row = ogr.Feature(table.GetLayerDefn())
    column = dataset.GetLayerByName(name).GetGeometryColumn()
    for field, value in zip(
        _STYLE_FIELDS.split(), ("", "", name, column, name, qml, "", 1, "Gravity Profiler")
    ):
        row[field] = value
    perform(table.CreateFeature, row)
