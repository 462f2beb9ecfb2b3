"""The bodies that a density model shows, and a line across each.

The model's depths are poor, so it is asked only where the bodies are, and how wide.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Array
from ..interruption import checkpoint
from ..units import GRAVITATIONAL_CONSTANT
from .invert import Inversion
from .mesh import Mesh

#: Of its depth: how widely a layer's mass is smoothed, since the data place it no better.
_BLUR = 0.3

#: Two heaps of mass are one body if it stays above this share of the lesser between them.
_SADDLE = 0.5

#: Times the noise: the weakest anomaly that is proposed.
_ABOVE_NOISE = 6.0

#: A heap must outdo by this factor the pull at its place of stronger ones of the other sign. Or it
#: may be their side lobe, which a root, or a regional that took too much, leaves beside them.
_LOBE = 2.5

#: Mass piles up within so many cells of the map's rim, for sources that lie beyond it. A heap there
#: is proposed only if it has this share of the strongest one's pull.
_RIM, _AT_RIM = 1.5, 1 / 3

#: In half-widths of the anomaly, and in cells: how far a line runs to each side.
_REACH, _LEAST_REACH = 2.5, 6
_AZIMUTHS = 12


@dataclass(frozen=True, eq=False)
class Proposal:
    """Places are in metres down the rows and along the columns, from the first cell's centre.

    Attributes
    ----------
    places, depths, masses
        Of its columns of cells, each as a point: signed, in g/cm3 times m3. Depths are below the
        readings.
    centre
        The place of its greatest pull, which is its `peak` in mGal.
    """

    places: Array
    depths: Array
    masses: Array
    centre: Array
    peak: float

    def pull(self, places: Array) -> Array:
        return _pull(self.places, self.depths, self.masses, places)

    def rest(self, is_taken: Array) -> Proposal | None:
        """The columns that a fitted body has not taken, if the pull dips on the way to them.

        Otherwise they are only its flank.
        """
        if is_taken.all() or not is_taken.any():
            return None
        rest = _proposal(self.places[~is_taken], self.depths[~is_taken], self.masses[~is_taken])
        way = self.pull(np.linspace(self.centre, rest.centre, 20)) / self.peak
        return rest if way.min() < way[-1] else None

    def unlikeness(self, place: Array, peak: float, model: Inversion) -> float:
        """The factor, from 1, by which a body at this place and with this peak differs from it.

        The whole `model` must pull its way there too. If not, it only sharpens another's flank.
        """
        cell = (place / model.mesh.steps)[:, None]
        whole = ndimage.map_coordinates(model.gravity, cell, order=1, mode="nearest")[0]
        if min(whole * peak, self.peak * peak) <= 0:
            return np.inf
        return float(max(self.peak / self.pull(place[None])[0], peak / self.peak, self.peak / peak))


def propose(found: Inversion, clearance: float) -> list[Proposal]:
    """The strongest comes first. `clearance` is the usual height of the readings.

    A heap that pulls less at its own place than stronger ones do is only their flank.
    """
    contrast = np.nan_to_num(found.contrast)
    heaps = [each for sign in (1, -1) for each in _heaps(found, contrast, sign, clearance)]
    kept: list[Proposal] = []
    for heap in sorted(heaps, key=lambda each: -abs(each.peak)):
        checkpoint()
        pulls = np.array([each.pull(heap.centre[None])[0] for each in kept]) * np.sign(heap.peak)
        others = np.maximum(pulls, -_LOBE * pulls).sum()
        cell = heap.centre / found.mesh.steps
        if kept and min(*cell, *(found.mesh.shape - cell - 1)) < _RIM:
            others = max(others, _AT_RIM * abs(kept[0].peak))
        if abs(heap.peak) > max(_ABOVE_NOISE * found.noise, others):
            kept.append(heap)
    return kept


def line_across(body: Proposal, others: list[Proposal], mesh: Mesh, share: float = 1.0) -> Array:
    """Its two ends, on the map. It is as short as can be, and keeps clear of the others.

    `share` shortens it further.
    """
    size = np.ptp(body.places, axis=0).max() + 2 * body.depths.max()
    steps, lines, costs = np.linspace(0, size, 60)[1:, None], [], []
    for turn in np.arange(_AZIMUTHS) * np.pi / _AZIMUTHS:
        checkpoint()
        heading, ends = np.array([np.cos(turn), np.sin(turn)]), []
        for way in (-heading, heading):
            is_high = body.pull(body.centre + steps * way) / body.peak > 0.5
            ends.append(body.centre + way * steps[min(is_high.sum(), len(steps) - 1)])
        half = np.linalg.norm(ends[1] - ends[0]) / 2
        reach = max(share * _REACH * half, _LEAST_REACH * mesh.cell)
        line = np.mean(ends, axis=0) + np.outer(np.linspace(-reach, reach, 41), heading)
        cells = line / mesh.steps
        is_on = ((cells >= 0) & (cells <= np.subtract(mesh.shape, 1))).all(axis=1)
        if is_on.sum() > 1:
            beside = sum((each.pull(line[is_on]) for each in others), np.zeros(is_on.sum()))
            lines.append(line[is_on][[0, -1]])
            costs.append(half * np.sqrt(1 + np.ptp(beside) / abs(body.peak)) / is_on.mean())
    return lines[int(np.argmin(costs))]


def _heaps(found: Inversion, contrast: Array, sign: int, clearance: float) -> Iterator[Proposal]:
    """Each summit of the mass of one sign that stands apart, with the cells nearest to it."""
    mesh = found.mesh
    sheets = np.maximum(sign * contrast, 0) * mesh.thicknesses[:, None, None].astype(np.float32)
    mass = np.zeros(mesh.shape)
    for sheet, depth in zip(sheets, mesh.middles):
        checkpoint()
        if sheet.any():
            mass += ndimage.gaussian_filter(
                sheet, max(_BLUR * depth, mesh.cell) / np.array(mesh.steps)
            )
    # No heap pulls more than an endless sheet as thick as it is.
    least = _ABOVE_NOISE * found.noise / (2 * np.pi * GRAVITATIONAL_CONSTANT)
    is_summit = (mass == ndimage.maximum_filter(mass, 3)) & (mass > least / 2)
    cores, count = np.zeros(mesh.shape, int), 0
    for summit in sorted(zip(*np.nonzero(is_summit)), key=lambda cell: -mass[cell]):
        checkpoint()
        if not cores[summit]:
            parts = ndimage.label(mass >= _SADDLE * mass[summit])[0]
            core = parts == parts[summit]
            if mass[core].max() == mass[summit]:
                count += 1
                cores[core] = count
    if not count:
        return
    nearest = ndimage.distance_transform_edt(cores == 0, mesh.steps, False, True)
    parts = ndimage.label(mass > least / 4)[0]
    owners = np.where(parts == parts[tuple(nearest)], cores[tuple(nearest)], 0)
    columns, moments = sheets.sum(axis=0), np.tensordot(mesh.middles, sheets, 1)
    for owner in range(1, count + 1):
        cells = np.nonzero((owners == owner) & (columns > 0))
        if len(cells[0]):
            depths = np.maximum(moments[cells] / columns[cells] + clearance, mesh.cell / 2)
            masses = sign * columns[cells] * mesh.cell**2
            yield _proposal(np.transpose(cells) * mesh.steps, depths, masses)


def _proposal(places: Array, depths: Array, masses: Array) -> Proposal:
    tried = places[:: len(places) // 200 + 1]
    pulls = _pull(places, depths, masses, tried)
    best = int(np.abs(pulls).argmax())
    return Proposal(places, depths, masses, tried[best], float(pulls[best]))


def _pull(sources: Array, depths: Array, masses: Array, places: Array) -> Array:
    squared = (places[:, :1] - sources[:, 0]) ** 2 + (places[:, 1:] - sources[:, 1]) ** 2
    return np.asarray(GRAVITATIONAL_CONSTANT * (squared + depths**2) ** -1.5 @ (masses * depths))
