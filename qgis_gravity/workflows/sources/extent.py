"""Whether a simple body has a size that shows, and how far that would move its depth.

A stock gives nearly the anomaly of a sphere at another depth, and a channel or a dyke that of a
cylinder. So upright stocks and dykes of every proportion are fitted as rivals. Each is symmetric
about the simple body, and is therefore known by its gravity at a few distances from it. That makes
a thousand of them cheap.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ...arrays import Array
from ...inversion.fitting.noise import estimate_noise
from ...inversion.fitting.products import product
from ...inversion.sources.joint import JointFit
from ...inversion.sources.shapes import FORMS, THIN_FAULT

#: The rivals' bases and half-widths, a row for each, as multiples of the depth of the top.
_BASES, _HALF_WIDTHS = (
    each.reshape(-1, 1)
    for each in np.meshgrid(1 + np.geomspace(0.05, 60, 32), np.geomspace(0.05, 4, 32))
)
_KNOTS, _STEPS, _NUDGE = 16, 5, 1e-4
_LONGEST_STEP = 0.4  # in the logarithm of a scale
_ADMITTED = 3.84  # the 95% point of chi squared

#: Of the peak: how far a body's gravity may be from that of the nearest rival.
_COARSENESS = 0.001


class Extent(NamedTuple):
    """
    Attributes
    ----------
    likelihood
        The rivals' mean likelihood over the simple shape's: the Bayes factor for a size.
    evidence, depth
        How much better the best rival fits, in standard errors, and its depth.
    interval
        Spans the depths of all the rivals that fit nearly as well.
    """

    likelihood: float
    evidence: float
    depth: float
    interval: tuple[float, float]


class _Flanks(NamedTuple):
    """Gravity at the `distances`, times `response`, gives `observed` with white noise of size 1."""

    distances: Array
    response: Array
    observed: Array

    def fit(self, curve: Callable[[Array], Array], scale: Array) -> tuple[Array, Array, Array]:
        """Chi squared, the best scale and its relative error, for each curve. By Gauss-Newton."""
        step = 0 * scale
        for _ in range(_STEPS + 1):
            scale = scale * np.exp(np.clip(step, -_LONGEST_STEP, _LONGEST_STEP))
            own, wider = (
                product(curve(self.distances / each), self.response)
                for each in (scale, scale * (1 + _NUDGE))
            )
            size = _dot(own, own)
            amplitude, slope = _dot(own, self.observed) / size, (wider - own) / _NUDGE
            left = self.observed - amplitude * own
            slope = amplitude * (slope - own * _dot(own, slope) / size)
            sharpness = _dot(slope, slope) + 1e-12
            step = _dot(slope, left) / sharpness
        return _dot(left, left)[:, 0], scale[:, 0], sharpness[:, 0] ** -0.5


def fit_extent(fit: JointFit) -> Extent | None:
    search, body = fit.model.search, fit.body
    if body.shape == THIN_FAULT or len(search.data) < fit.model.solution.unknowns + 6:
        return None
    flanks, form = _flanks_of(fit), FORMS[body.shape]
    simple = flanks.fit(lambda x: (1 + x * x) ** -body.q, np.array([[body.depth]]))[0][0]
    # A line alone cannot tell a round body from a long one, unless the user has said which it is.
    is_known = search.on_map or len(fit.shape_weights) == 1
    kinds = [_stocks if form.round else _dykes] if is_known else [_stocks, _dykes]
    start = body.half_width / np.hypot(np.minimum(np.sqrt(_BASES), 2), _HALF_WIDTHS)
    misfit, depth, error = np.hstack([flanks.fit(kind, start) for kind in kinds])
    if form.depth_to == "centre":
        depth *= np.tile((1 + _BASES[:, 0]) / 2, len(kinds))

    best = int(misfit.argmin())
    spare = misfit[best] + _ADMITTED - misfit
    fits = spare > 0
    reach = np.exp(np.minimum(error[fits] * np.sqrt(spare[fits]), 3))
    ends = (depth[fits] / reach).min(), (depth[fits] * reach).max()
    low, high = np.clip(ends, *np.exp(search.data.log_depths)).tolist()
    return Extent(
        float(np.exp(np.minimum(simple - misfit, 100) / 2).mean()),
        float(np.sqrt(max(simple - misfit[best], 0.0))),
        float(depth[best]),
        (low, high),
    )


def _flanks_of(fit: JointFit) -> _Flanks:
    """The part of the data that a spline in the distance from the body can explain."""
    search, body = fit.model.search, fit.body
    data = search.data
    sideways = data.beside - body.offset if FORMS[body.shape].round else 0.0
    apart = np.arcsinh(np.hypot(body.beyond(data.along, data.beside), sideways) / body.half_width)
    knots = np.linspace(0, apart.max(), _KNOTS)
    level_top = (1, np.zeros(_KNOTS)), "not-a-knot"
    splines = CubicSpline(knots, np.eye(_KNOTS), bc_type=level_top)(apart).T
    turns, sizes, patterns = np.linalg.svd(
        search.basis.remove(splines, fit.regional_order), full_matrices=False
    )
    seen = sizes > 1e-6 * sizes[0]
    response, patterns = (turns * sizes)[:, seen].T, patterns[seen]

    noise = estimate_noise(data.lattice, fit.model.solution, data.relief).covariance_of(patterns)
    root = np.linalg.cholesky(noise + (_COARSENESS * body.peak) ** 2 * response @ response.T)
    own = data.gravity - fit.companion_gravity(data.along, data.beside)
    return _Flanks(
        body.half_width * np.sinh(knots),
        np.linalg.solve(root, response).T,
        np.linalg.solve(root, patterns @ data.weighted(own)),
    )


def _stocks(distance: Array) -> Array:
    """The potential of a disc at the top, less that of one at the base.

    A conducting disc has a plain formula, and nearly the moments of a uniform one that is wider.
    """
    radius = np.sqrt(0.75) * _HALF_WIDTHS

    def potential(depth: Array | float) -> Array:
        beyond = distance**2 + depth**2 - radius**2
        return np.arctan(radius * np.sqrt(2 / (beyond + np.hypot(beyond, 2 * radius * depth))))

    return potential(1.0) - potential(_BASES)


def _dykes(distance: Array) -> Array:
    def to_side(x: Array) -> Array:
        edge = x * np.log((x * x + _BASES**2) / (x * x + 1)) / 2
        return edge + _BASES * np.arctan(x / _BASES) - np.arctan(x)

    return to_side(distance + _HALF_WIDTHS) - to_side(distance - _HALF_WIDTHS)


def _dot(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=-1, keepdims=True)
