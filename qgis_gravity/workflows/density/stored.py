"""A density model as its GeoTIFF holds it, and a section through it along any line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
from scipy import ndimage

from ...arrays import Array
from ...density.mesh import Mesh
from ...density.resolution import resolved_depths
from ...errors import InputError, InterpretationError
from ...interruption import checkpoint
from ...layers.density import MODEL_CELLS
from ...sampling.grid import Grid
from ...sampling.ground import Projector
from ...sampling.lines import Line
from ...sampling.sampler import ground_of
from ...sampling.surface import Surface
from ...sampling.track import Track
from ..prepare.raster import Raster
from ..shared.rows import Rows

UNIT, TOP, BASE = "g/cm3", "TOP_M", "BASE_M"
CAVEAT = "The density model is one of many that fit the gravity."

_MOST_COLUMNS = 2000  # in a section


@dataclass(frozen=True, eq=False)
class DensityModel:
    """`contrast` is by layer, row and column. `edges` are as for a `Mesh`."""

    contrast: Array
    edges: Array
    geotransform: Sequence[float]
    crs: Any

    @classmethod
    def of_bands(
        cls,
        name: str,
        tags: Sequence[Mapping[str, str]],
        read: Callable[[], Array],
        geotransform: Sequence[float],
        crs: Any,
    ) -> DensityModel:
        """From each band's tags. `read` gives all the bands, with NaN for no data."""
        edges = edges_of(tags)
        if edges is None:
            raise InputError(
                f"The raster {name} is not a density model: its bands need the tags {TOP} and "
                f"{BASE}, in order of depth. Invert density makes one."
            )
        return cls(read(), edges, geotransform, crs)

    def raster(self, tags: Mapping[str, str]) -> Raster:
        depths = [f"{each:.6g}" for each in self.edges]
        short = [f"{each:,.{0 if each >= 10 or not each else 2}f}" for each in self.edges]
        return Raster(
            self.contrast.shape[1:],
            self.geotransform,
            [(0, 0, self.contrast.astype(np.float32))],
            [f"{top} to {base} m" for top, base in zip(short, short[1:])],
            UNIT,
            {"NOTE": CAVEAT, **tags},
            [{TOP: top, BASE: base} for top, base in zip(depths, depths[1:])],
        )

    @cached_property
    def limit(self) -> float:
        """The contrast at the ends of a colour scale."""
        return float(f"{np.abs(np.nan_to_num(self.contrast)).max():.2g}") or 1.0

    def seen_from(self, crs: Any, projector: Projector) -> Cutter:
        return Cutter(self, crs, projector)


def edges_of(tags: Sequence[Mapping[str, str]]) -> Array | None:
    """The depths that bound the bands which have these tags; None if they are no model's."""
    try:
        edges = np.array([*(float(each[TOP]) for each in tags), float(tags[-1][BASE])])
    except (KeyError, IndexError, ValueError):
        return None
    return edges if np.isfinite(edges).all() and (np.diff(edges) > 0).all() else None


@dataclass(frozen=True, eq=False)
class Cut:
    """A section through a model, in columns at each `distance` along a line.

    Attributes
    ----------
    contrast
        By layer and column; NaN off the model. `edges` and `limit` are the model's.
    resolved
        For each column, the depth below which the data do not resolve it.
    """

    distance: Array
    points: Array
    contrast: Array
    resolved: Array
    edges: Array
    limit: float

    @property
    def covered(self) -> float:
        """The share of its columns that are on the model."""
        return float(np.isfinite(self.contrast).any(axis=0).mean())


class Cutter:
    """Cuts a model along lines in one CRS. Making it is the slow part, so keep it."""

    def __init__(self, model: DensityModel, crs: Any, projector: Projector) -> None:
        self.model, self._ground = model, ground_of(crs, projector)
        grid = Grid.from_array("of the model", model.contrast[0], model.geotransform, model.crs)
        self._surface = Surface(grid, crs, projector)
        down, along = self._surface.steps_at((np.array(grid.shape) - 1) / 2).tolist()
        self._mesh = Mesh(grid.shape, (down, along), model.edges)
        self._resolved = resolved_depths(self._mesh, np.isfinite(model.contrast[0]))

    def along(self, vertices: Array, per_cell: float = 2.0) -> Cut:
        """With so many columns to a cell. Raises `InterpretationError` for a line of no length."""
        track = Track(vertices, self._ground)
        distance = self._spaced(0.0, track.length, per_cell)
        return self._at(distance, track.locate(distance))

    def through(self, distance: Array, points: Array) -> Cut:
        """Along the samples of a profile, which are these map `points`."""
        fine = self._spaced(distance[0], distance[-1], 2.0)
        return self._at(fine, np.column_stack([np.interp(fine, distance, c) for c in points.T]))

    def _spaced(self, start: float, end: float, per_cell: float) -> Array:
        count = min(round(per_cell * (end - start) / self._mesh.cell), _MOST_COLUMNS)
        return np.linspace(start, end, max(count, 1) + 1)

    def _at(self, distance: Array, points: Array) -> Cut:
        model, cells = self.model, self._surface.to_cell(points)
        nearest = np.floor(cells + 0.5)
        is_on = ((nearest >= 0) & (nearest < self._mesh.shape)).all(axis=1)
        row, column = nearest[is_on].astype(int).T
        contrast = np.full((len(model.contrast), len(points)), np.nan, np.float32)
        contrast[:, is_on] = model.contrast[:, row, column]
        resolved = np.zeros(len(points))
        resolved[is_on] = ndimage.map_coordinates(
            self._resolved, cells[is_on].T, order=1, mode="nearest"
        )
        return Cut(distance, points, contrast, resolved, model.edges, model.limit)


def cell_rows(
    cutter: Cutter, lines: Iterable[Line], dem: Surface | None, warn: Callable[[str], None]
) -> Iterator[Rows]:
    """A point at the middle of each cell under each line. With a DEM, Z is its elevation."""
    for line in lines:
        checkpoint()
        try:
            cut = cutter.along(line.vertices, 1.0)
        except InterpretationError as error:
            warn(f"Line {line.line_id}: {error}")
            continue
        if not cut.covered:
            warn(f"Line {line.line_id} lies off the model. Check the CRS of both.")
            continue
        ground = dem.at(cut.points) if dem else np.zeros(len(cut.points))
        column, layer = np.nonzero(np.isfinite(cut.contrast.T))
        if np.isnan(ground[column]).any():
            warn(f"Line {line.line_id} leaves the DEM, and there Z is minus the depth.")
        middle = (cut.edges[layer] + cut.edges[layer + 1]) / 2
        values = {
            "line_id": line.line_id,
            "part": line.part,
            "dist_m": cut.distance[column],
            "top_m": cut.edges[layer],
            "base_m": cut.edges[layer + 1],
            "contrast": cut.contrast[layer, column].astype(float).round(6),
            "resolved": (middle <= cut.resolved[column]).astype(int),
        }
        places = np.column_stack([cut.points[column], np.nan_to_num(ground)[column] - middle])
        yield Rows(MODEL_CELLS, values, places)
