"""Opening tables of stations or wells: text, workbooks, vector files and data frames."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pyogrio
import pyogrio.raw
import shapely

from ..errors import InputError
from ..formats.tables.table import Table
from ..formats.tables.table_file import SHEET_OPTIONS, check_row_count, is_table_file, read_table
from ..text import as_text
from .vectors import READ_ERRORS, read_features


def open_table(source: Any) -> Table:
    is_file = isinstance(source, (str, os.PathLike))
    if is_file and is_table_file(Path(source)):
        return read_table(Path(source), _read_sheets)
    frame = read_features(source, "Point", is_table=True)
    name, points, crs = Path(source).name if is_file else "the table", None, None
    check_row_count(name, len(frame))
    if isinstance(frame, geopandas.GeoDataFrame):
        shapes, crs = frame.geometry.to_numpy(), frame.crs
        if (shapely.get_dimensions(shapes) > 0).any():
            raise InputError(
                f"Expected points or a plain table, but {name} holds lines or polygons."
            )
        centres = shapely.centroid(np.where(shapely.is_empty(shapes), None, shapes))
        heights = shapely.get_z(shapely.get_geometry(shapes, 0))
        points = np.column_stack([shapely.get_x(centres), shapely.get_y(centres), heights])
        frame = frame.drop(columns=frame.geometry.name)
    cells = frame.astype(object).where(frame.notna(), None)
    return Table.from_layer(name, frame.columns, cells.to_numpy().tolist(), points, crs)


def _read_sheets(path: Path) -> Iterator[tuple[str, list[list[str]]]]:
    before = {name: pyogrio.get_gdal_config_option(name) for name in SHEET_OPTIONS}
    pyogrio.set_gdal_config_options(SHEET_OPTIONS)
    try:
        for name, _ in pyogrio.list_layers(path):
            columns = pyogrio.raw.read(path, layer=name)[3]
            yield name, [list(map(as_text, row)) for row in zip(*columns)]
    except READ_ERRORS as error:
        raise InputError(f"Cannot read the workbook {path.name}: {error}") from error
    finally:
        pyogrio.set_gdal_config_options(before)
