"""The noise experiments of the papers on simple bodies, over many draws."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from qgis_gravity.inversion import fit_regression, fit_shape_factor
from support.physics import EXPONENTS, bell

from ..report import spread

DRAWS = 200
_COEFFICIENTS = {"vertical-cylinder": 250, "horizontal-cylinder": 500, "sphere": 1000}


def regression_noise() -> Iterator[Sequence[object]]:
    yield "Noise, of the peak", *EXPONENTS
    x, rng = np.arange(-100, 101, 5.0), np.random.default_rng(0)
    for share in (0.02, 0.05):
        errors = [
            [
                100 * fit_regression(x, bell(shape, x, 35, 1) + noise, shape, "none").depth / 35
                - 100
                for noise in rng.normal(0, share, (DRAWS, len(x)))
            ]
            for shape in EXPONENTS
        ]
        yield f"{share:.0%}", *(spread(each, "+.1f") for each in errors)


def shape_factor_noise() -> Iterator[Sequence[object]]:
    """Essa's three models, with the noise of his Eq. 11."""
    yield "Model", "Error in q (%)", "Error in depth (%)"
    x, rng = np.arange(-10, 11.0), np.random.default_rng(0)
    for (shape, coefficient), depth in product(_COEFFICIENTS.items(), (2, 5)):
        q, m = EXPONENTS[shape], shape != "vertical-cylinder"
        clean = coefficient * depth**m / (x**2 + depth**2) ** q
        fits = [
            fit_shape_factor(x, clean + noise, regional="none")
            for noise in rng.uniform(-2.5, 2.5, (DRAWS, len(x)))
        ]
        errors = 100 * np.array([(fit.body.q / q, fit.depth / depth) for fit in fits]).T - 100
        yield f"{shape}, A = {coefficient}, z = {depth}", *(spread(each, "+.1f") for each in errors)
