"""Rows of an output layer, in a form that QGIS and GeoPandas can both take."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...layers.samples import FITTED_SAMPLES, SAMPLES
from ...layers.schema import Layer
from ...sampling.profile import Profile


@dataclass(frozen=True)
class Rows:
    """Rows that are alike but for their array-valued fields.

    Attributes
    ----------
    values
        By field name: one value for all the rows, or an array with one for each row.
        A field that is missing, None or NaN is NULL.
    coordinates
        In the lines' CRS, of shape (n, 2) or (n, 3). For a layer of points there is a row for
        each; for a layer of lines or polygons they are the vertices of a single row. None is a
        single row without geometry.
    """

    layer: Layer
    values: Mapping[str, Any]
    coordinates: Array | None

    def __post_init__(self) -> None:
        unknown = self.values.keys() - {field.name for field in self.layer.fields}
        if unknown:
            raise KeyError(f"The layer {self.layer.name} has no field {sorted(unknown)}")

    def __len__(self) -> int:
        if self.coordinates is None or not self.layer.geometry.startswith("Point"):
            return 1
        return len(self.coordinates)

    def columns(self) -> list[list[Any]]:
        """A list for each field of the layer, of plain Python values with None for NULL."""
        return [_column(self.values.get(f.name), f.type, len(self)) for f in self.layer.fields]

    def records(self) -> Iterator[dict[str, Any]]:
        names = [field.name for field in self.layer.fields]
        return (dict(zip(names, row)) for row in zip(*self.columns()))


def _column(value: Any, kind: type, count: int) -> list[Any]:
    if isinstance(value, np.ndarray) and kind is str:
        return list(value.tolist())
    if isinstance(value, np.ndarray) and value.ndim:
        known = np.isfinite(value)
        column = np.where(known, value, 0).astype(kind).tolist()
        for index in np.flatnonzero(~known):
            column[index] = None
        return list(column)
    if value is None or (kind is not str and not math.isfinite(value)):
        return [None] * count
    return [kind(value)] * count


def line_values(profile: Profile) -> dict[str, Any]:
    return {"line_id": profile.line_id, "part": profile.part}


def upright_ring(profile: Profile, section: Array, datum: float) -> Array:
    """A closed line with Z, from rows of distance and of depth below the elevation `datum`."""
    section = np.vstack([section, section[:1]])
    return np.column_stack([profile.route.locate_beyond(section[:, 0]), datum - section[:, 1]])


def sample_rows(profile: Profile, fit: Mapping[str, Any] | None = None) -> list[Rows]:
    """The samples of a profile. `fit` holds the further fields of samples after a fit."""
    if not len(profile.distance):
        return []
    values = {**line_values(profile), "dist_m": profile.distance, "g_mgal": profile.gravity}
    if fit is None:
        return [Rows(SAMPLES, values, profile.points)]
    return [
        Rows(
            FITTED_SAMPLES,
            {**values, "grid": profile.surface and profile.surface.label, **fit},
            profile.points,
        )
    ]


def records_of(rows: Sequence[Rows], layer: Layer) -> list[dict[str, Any]]:
    return [record for each in rows if each.layer.name == layer.name for record in each.records()]
