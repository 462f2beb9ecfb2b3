"""Writing layers to files."""

from __future__ import annotations

import sqlite3
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import InputError
from ..files import check_destination, staged
from ..layers.schema import Layer
from ..text import TEXT_GUARDS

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
    if Path(f"{path}-wal").exists():
        raise InputError(f"Cannot write {path}: another program has it open. Close it there first.")


def write_layers(path: Path, layers: Sequence[Layer], frames: Mapping[str, Any]) -> None:
    """Write every layer or none. The other layers of an existing GeoPackage are kept."""
    driver = _DRIVERS[path.suffix.lower()]
    with staged(path, (DataSourceError, DataLayerError, sqlite3.Error)) as stand_in:
        if driver == "GPKG" and path.exists() and path.stat().st_size:
            _copy_geopackage(path, stand_in)
        for layer, file in zip(layers, files_for(stand_in, layers)):
            _write(frames[layer.name], layer, file, driver)
            if pyogrio.read_info(
                file, layer=layer.name if driver == "GPKG" else None, force_feature_count=True
            )["features"] != len(frames[layer.name]):
                raise OSError(f"the layer {layer.name} came out incomplete")
    if driver == "ESRI Shapefile":  # the spatial index of an earlier file would hide features
        for file in files_for(path, layers):
            file.with_suffix(".qix").unlink(missing_ok=True)


def _copy_geopackage(path: Path, copy: Path) -> None:
    with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(copy)) as new:
        try:
            old.execute("SELECT count(*) FROM gpkg_contents")
        except sqlite3.Error as error:
            raise InputError(
                f"Cannot add layers to {path}: it is not a GeoPackage that can be read ({error})."
            ) from error
        old.backup(new)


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
