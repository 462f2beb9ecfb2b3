"""The cells of a density model that wells and outcrop fix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...arrays import Array
from ...density.mesh import Mesh
from ...density.solver import Held
from ...errors import InputError
from ...formats.wells.boreholes import Borehole, Wells
from ...sampling.surface import Surface
from ..basins.window import Window
from ..shared.log import Log
from ..tops.well_ties import on_ground

#: Of the bound on its side: the least contrast of a cell that is known to be in the body.
_IN_BODY = 0.5

#: In cells: how far about a hole a first model is asked for the body's sign.
_ABOUT = 2.0


@dataclass(frozen=True)
class Ties:
    """`holes` has a row of row, column, top, base and end for each; a miss has no top.

    `bounds` are the model's.
    """

    holes: Array
    outcrop: Array
    bounds: tuple[float, float]

    @classmethod
    def of(
        cls,
        wells: Wells | None,
        rings: Sequence[Array] | None,
        window: Window,
        dem: Surface | None,
        bounds: tuple[float, float],
        log: Log,
    ) -> Ties:
        outcrop = window.inside(rings or ())
        if rings and not outcrop.any():
            log.warn("None of the outcrop polygons lies on the map. Check their CRS.")
        holes = _holes(wells.boreholes, window, dem, log) if wells else np.empty((0, 5))
        return cls(holes, outcrop, bounds)

    def held_in(self, mesh: Mesh, first: Array) -> Held:
        """The body is dense or light as the `first` model is about it. Other rock is the host."""
        is_body, is_host = np.zeros((2, *first.shape), bool)
        is_body[0] = self.outcrop
        for row, column, top, base, end in self.holes:
            place = slice(None), int(row), int(column)
            inside = (mesh.middles >= top) & (mesh.middles <= np.fmin(base, end))
            if top < mesh.depth and not inside.any():  # it is thinner than a layer
                inside[np.searchsorted(mesh.edges, top, "right") - 1] = True
            is_body[place] |= inside
            is_host[place] |= mesh.middles <= end
        is_host &= ~is_body

        least, greatest = self.bounds
        labels, count = ndimage.label(is_body.any(axis=0))
        mass = ndimage.gaussian_filter(np.tensordot(mesh.thicknesses, first, 1), _ABOUT)
        is_dense = np.bincount(labels.ravel(), mass.ravel(), count + 1)[labels] >= 0
        bound = np.where(is_dense, greatest or least, least or greatest)
        cells = np.nonzero(is_body | is_host)
        ends = np.sort(np.outer([_IN_BODY, 1], bound[cells[1:]] * is_body[cells]), axis=0)
        return Held(np.array(cells), *ends)


def _holes(wells: Sequence[Borehole], window: Window, dem: Surface | None, log: Log) -> Array:
    if wells and not wells[0].point:
        raise InputError("In a density model, the wells need x and y, not a distance.")
    points = np.array([each.point for each in wells], dtype=float).reshape(-1, 2)
    places, lattice = window.places_of(points), window.lattice
    cells = np.minimum(np.floor(places / lattice.steps + 0.5), np.subtract(lattice.shape, 1))
    holes = [
        (*cell, well.picks[-1], well.exit, well.end)
        for cell, well, is_on in zip(cells, on_ground(wells, points, dem), window.holds(places))
        if well and is_on
    ]
    if len(holes) < len(wells):
        log.warn(
            f"{len(wells) - len(holes)} of {len(wells)} wells lie off the map, and were left out."
        )
    return np.reshape(holes, (-1, 5))
