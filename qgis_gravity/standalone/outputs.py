"""Writing layers to files."""

from __future__ import annotations

import sqlite3
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import InputError
from ..files import check_destination, has_content, staged
from ..layers.schema import Layer
from ..text import TEXT_GUARDS
from . import geopackage

_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".csv": "CSV"}


def files_for(path: Path, layers: Sequence[Layer]) -> list[Path]:
    """The file of each layer. Outside a GeoPackage, all but the first are NAME_layer.ext."""
    if path.suffix.lower() not in _DRIVERS:
        raise InputError(f"Cannot write {path}: its name must end in {', '.join(_DRIVERS)}.")
    if path.suffix.lower() == ".gpkg":
        return [path] * len(layers)
    return [
        path,
        *(path.with_name(f"{path.stem}_{layer.name}{path.suffix}") for layer in layers[1:]),
    ]


def check_output(path: Path, layers: Sequence[Layer], inputs: Iterable[Any]) -> None:
    inputs = list(inputs)
    for file in files_for(path, layers):
        check_destination(file, inputs)
    if path.suffix.lower() == ".gpkg" and has_content(path):
        geopackage.check_geopackage(path)


def write_layers(path: Path, layers: Sequence[Layer], frames: Mapping[str, Any]) -> None:
    """Write every layer or none. The other layers of an existing GeoPackage are kept."""
    driver = _DRIVERS[path.suffix.lower()]
    with staged(path, (DataSourceError, DataLayerError, sqlite3.Error)) as stand_in:
        for layer, file in zip(layers, files_for(stand_in, layers)):
            _write(frames[layer.name], layer, file, driver)
            if pyogrio.read_info(
                file, layer=layer.name if driver == "GPKG" else None, force_feature_count=True
            )["features"] != len(frames[layer.name]):
                raise OSError(f"the layer {layer.name} came out incomplete")
        if driver == "GPKG" and has_content(path):
            geopackage.merge(path, stand_in)
            stand_in.unlink()


def _write(frame: Any, layer: Layer, file: Path, driver: str) -> None:
    options: dict[str, Any] = {}
    guard = TEXT_GUARDS.get(file.suffix.lower())
    if driver == "GPKG":
        options = {"layer": layer.name, "dataset_options": {"VERSION": "1.2"}}
    elif driver == "CSV":
        options = {"layer_options": layer.csv_options}
    elif driver == "GeoJSON" and frame.crs is not None and frame.crs.to_epsg() is None:
        frame = frame.to_crs(4326)  # GeoJSON can name a CRS only by its code
    if guard:
        texts = [field.name for field in layer.fields if field.type is str]
        frame = frame.assign(
            **{name: frame[name].map(guard, na_action="ignore").astype(object) for name in texts}
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a table has none
        geometry_type = layer.geometry.replace("Z", " Z")
        pyogrio.write_dataframe(frame, file, driver=driver, geometry_type=geometry_type, **options)
