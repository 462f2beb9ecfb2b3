"""How much gravity adds: a basin's blind error, beside those of two plainer ways to map it."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Array, rms
from ...interruption import checkpoint
from ...inversion.basins.fit import Basin


def blind_errors(basin: Basin) -> list[float]:
    """The RMS errors at wells that are left out: of the model; of a slab's formula, with what it
    misses interpolated between the ties; and of the ties alone. Empty if none can be tested."""
    search, places = basin.search, basin.search.kriging.ties.places
    tied = np.flatnonzero(search.is_tied)
    is_tested = ~search.ties.is_short[tied]
    if not is_tested.any() or len(places) == max(map(len, basin.folds)):
        return []
    depths = np.pad(search.ties.depths[tied], (0, len(places) - len(tied)))
    rate = search.fill.at(search.lattice, places).rate(0 * depths)
    values = np.column_stack([depths - search.lattice.at(search.data, places) / rate, depths])
    misses = np.zeros((len(tied), 2))
    for fold in basin.folds:
        checkpoint()
        hidden = np.searchsorted(tied, fold)
        known = np.delete(places, hidden, axis=0), np.delete(values, hidden, axis=0)
        misses[hidden] = _interpolated(*known, places[hidden]) - values[hidden]
    ours = (basin.blind.best - search.ties.depths)[tied]
    return [rms(each[is_tested]) for each in (ours, *misses.T)]


def _interpolated(places: Array, values: Array, wanted: Array) -> Array:
    """By kriging with a linear variogram. A nugget of a metre lets two ties share a place."""
    system = np.pad(cdist(places, places) - np.eye(len(places)), (0, 1), constant_values=1)
    system[-1, -1] = 0
    weights = np.linalg.solve(system, np.pad(values, [(0, 1), (0, 0)]))
    return np.asarray(cdist(wanted, places) @ weights[:-1] + weights[-1])
