"""Basins whose gravity GMT computes, with an unknown datum, 0.05 mGal of noise and one well."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from qgis_gravity.inversion import Well, fit_layered, fit_zogm
from support.gmt import BASINS, DENSITIES, SHARES, basin
from support.physics import noise

from ..report import spread

DRAWS = 30


def basins() -> Iterator[Sequence[object]]:
    """The RMS error of the basement's depth, in percent."""
    yield "Basin", "`layered`, 500 samples", "`layered`, 100 samples", "`zogm`, told the datum"
    for name, depth in BASINS.items():
        well, columns = Well(15_000, SHARES * depth(15_000), DENSITIES), []
        for samples, is_layered in (500, True), (100, True), (500, False):
            along, truth, clean = basin(name, samples)
            errors = []
            for seed in range(DRAWS):
                gravity = clean + noise(np.random.default_rng(seed), along.shape, 0.05)
                fit = (
                    fit_layered(along, gravity + 37, [well])
                    if is_layered
                    else fit_zogm(along, gravity, well)
                )
                errors.append(100 * np.sqrt(np.mean((fit.basement / truth - 1) ** 2)))
            columns.append(spread(errors, ".1f"))
        yield name, *columns
