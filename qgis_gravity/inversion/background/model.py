"""The background of a fit: `layers` of random sources, a plane, and white noise.

The layers' depths run from the readings' spacing to the size of the map. Their sizes are those that
make the data most probable, allowing for whatever the fit could have absorbed. Unlike a polynomial,
such a regional cannot bend under the target more sharply than it does elsewhere, and what is not
known of it passes into the target's intervals.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...interruption import checkpoint
from ..fitting.observations import Observations
from ..fitting.products import product
from ..fitting.regional import monomials
from .covariance import Covariance, likelier_variances, sum_of
from .layers import DEEPER, layer_correlation, layer_depths

#: Of the data's range: the deviation of a polynomial's terms, which leaves them as good as free.
_FREE = 10.0

#: No survey is trusted beyond this share of its range, however well a model fits it.
_LEAST_NOISE = 1e-3

#: Of the clutter's variance: how much is taken to have been lost between the stations. A grid is
#: smoother than the ground, and a fit that trusted its smoothness would put every top too deep.
_UNRESOLVED = 0.1

#: In the target's half-widths: the deepest layer of its roughness, and of clutter.
_ROUGH, _SMOOTH = 0.25, 0.5

#: Of the target's peak: what a search takes for noise, and for a layer as deep as it is wide.
_STIFF = 0.04

#: Of the target's anomaly: the deviation of the background's part in it. The user took it for one
#: body. On a busy map it would otherwise pass for one more bump of the regional.
_SHARED = 0.3

_TO_SETTLE = 10  # steps, from the sizes of a quiet map
_AT_ONCE = 1000  # points, so that a line of any length takes little memory


def polynomial_rows(window: Observations, order: int, points: Observations) -> Array:
    """At the `points`, each term of a free polynomial over the `window`, times its deviation."""
    scale = window.extent / 2
    along = (points.along - window.along.mean()) / scale
    across = None if window.across is None else (points.beside - window.across.mean()) / scale
    return _FREE * window.relief * monomials(along, across, order)


@dataclass(frozen=True, eq=False)
class Background:
    """The background of some readings.

    Attributes
    ----------
    order
        Of a polynomial regional that the user chose. None leaves the regional to the deep layers,
        over a plane.
    scale
        The target's half-width. Deeper layers are its regional, and shallower ones clutter.
    variances
        In mGal squared: of each layer, and then of each further part that `_parts` lists.
    roughness
        At each reading, how strong the fitted bodies' gravity is. No real body is as smooth or as
        uniform as its model, so the shallow layers are stronger there.
    gauge
        Weights whose sum over the readings measures the peak of the target's anomaly.
    """

    data: Observations
    order: int | None
    scale: float
    depths: Array
    layers: Array
    variances: Array
    roughness: Array
    gauge: Array | None = None

    @classmethod
    def about(cls, data: Observations, order: int | None, scale: float) -> Background:
        """With the sizes of a quiet map, which `updated` soon corrects."""
        depths = layer_depths(data.closest, data.extent)
        if order is not None:
            depths = depths[depths <= max(_SMOOTH * scale, depths[0])]
        squared = _squared_distances(data, data)
        layers = np.array([_layer(squared, each, data, data) for each in depths], float)
        start = cls(data, order, scale, depths, layers, np.empty(0), np.zeros(len(data)))
        quiet = np.full(len(start._parts), (0.01 * data.relief) ** 2)
        return replace(start, variances=np.maximum(quiet, start._least))

    def stiff(self, peak: float) -> Background:
        """One that bends only over distances far greater than the target, whose anomaly has this
        `peak`, and so leaves every anomaly of about its size to stand out."""
        variances = np.zeros(len(self.variances))
        shares = np.minimum(_STIFF * (self.depths / self.scale) ** 2, _FREE / 2)
        variances[: len(shares)], variances[-1] = (peak * shares) ** 2, (_STIFF * peak) ** 2
        return replace(self, variances=variances)

    def updated(self, left: Array, absorbed: Array, roughness: Array, steps: int) -> Background:
        """With likelier sizes.

        `left` is the data less the `level` and a linearised model at its prior's mean.
        `absorbed` has that model's derivatives, each times its prior's deviation.
        """
        new = replace(self, roughness=roughness / (roughness.max() or 1.0))
        known = self._polynomial + product(absorbed.T, absorbed)
        sizes = likelier_variances(new._parts, new.variances, new._least, known, left, steps)
        result = replace(new, variances=sizes)
        vars(result).update(_parts=new._parts, _polynomial=self._polynomial)
        return result

    def alone(self, left: Array) -> Background:
        """With the likeliest sizes for what is `left`, of which no fit has absorbed any."""
        nothing = np.zeros((1, len(self.data)))
        return self.updated(left, nothing, nothing[0], _TO_SETTLE)

    @property
    def level(self) -> float:
        """What the polynomial's constant is measured from."""
        return 0.0 if self.order == -1 else float(np.median(self.data.gravity))

    @cached_property
    def matrix(self) -> Array:
        clutter = self.variances[: len(self.depths)][self.depths <= _ROUGH * self.scale].sum()
        unresolved = _UNRESOLVED * clutter * np.eye(len(self.data))
        return self._polynomial + sum_of(self._parts, self.variances) + unresolved

    @cached_property
    def covariance(self) -> Covariance:
        return Covariance.of(self.matrix)

    @cached_property
    def beside_target(self) -> Array:
        """The `matrix`, given that the anomaly under the `gauge` is mostly the target's."""
        if self.gauge is None:
            return self.matrix
        shared, allowed = self.matrix @ self.gauge, _SHARED * self.gauge @ self.data.gravity
        return self.matrix - np.outer(shared, shared) / (self.gauge @ shared + allowed**2)

    def regional(self, residual: Array, points: Observations) -> Array:
        """At the `points`, the smooth part of what a model leaves of the data."""
        weights = self.covariance.weights(residual)
        total = self._terms(self.data) @ weights @ self._terms(points)
        deep = np.flatnonzero((self.depths > _SMOOTH * self.scale) & (self.order is None))
        for some in np.array_split(np.arange(len(points)), len(points) // _AT_ONCE + 1):
            checkpoint()
            here = points.chosen(some)
            squared = _squared_distances(here, self.data)
            for index in deep:
                layer = _layer(squared, self.depths[index], here, self.data)
                total[some] += self.variances[index] * (layer @ weights)
        above = points.grounds - self.data.grounds.mean()
        return self.level + total + self.hill_gradient(residual) * above

    def hill_gradient(self, residual: Array) -> float:
        """mGal for each metre of the ground's height, in what a model leaves of the data.

        A Bouguer density that is not the rock's leaves such gravity.
        """
        weighted = float(self._hills @ self.covariance.weights(residual))
        return self.variances[-2] * weighted / max(self.data.grounds.std(), 1.0)

    @property
    def blur(self) -> float:
        """In metres, the length over which gridding may have smoothed the map.

        Real ground varies right up to its surface, so a map whose finest detail seems to come from
        some depth was probably smoothed over about half of that.
        """
        is_shallow = self.depths <= max(_SMOOTH * self.scale, self.depths[0])
        depths = np.append(self.depths[is_shallow], self.depths[0] / DEEPER)
        variances = np.append(
            self.variances[: is_shallow.sum()], (self.variances - self._least)[-1]
        )
        return float(np.exp(np.average(np.log(depths), weights=variances / depths**3))) / 2

    def _terms(self, points: Observations) -> Array:
        return polynomial_rows(self.data, 1 if self.order is None else self.order, points)

    @cached_property
    def _polynomial(self) -> Array:
        """With the stated errors, which are known too."""
        terms = self._terms(self.data)
        return product(terms.T, terms) + np.diag(self.data.errors**2)

    @cached_property
    def _parts(self) -> Array:
        """The layers; the bodies' roughness in each shallow one; the hills; and white noise."""
        shallow = self.layers[self.depths <= max(_ROUGH * self.scale, self.depths[0])]
        rough = shallow * np.outer(self.roughness, self.roughness)
        hills = np.outer(self._hills, self._hills)
        return np.concatenate([self.layers, rough, [hills, np.eye(len(self.data))]])

    @property
    def _hills(self) -> Array:
        ground = self.data.grounds
        return (ground - ground.mean()) / max(ground.std(), 1.0)

    @property
    def _least(self) -> Array:
        least = np.zeros(len(self._parts))
        least[-1] = (_LEAST_NOISE * self.data.relief) ** 2
        return least


def _squared_distances(here: Observations, there: Observations) -> Array:
    return (here.along[:, None] - there.along) ** 2 + (here.beside[:, None] - there.beside) ** 2


def _layer(squared: Array, depth: float, here: Observations, data: Observations) -> Array:
    """A layer that is shallow beside the hills follows the ground, and a deep one is level."""
    relief = float(np.ptp(data.heights))
    if not relief:
        return layer_correlation(squared, depth)
    first, second = (
        np.clip(each.heights - data.heights.mean(), -relief, relief) for each in (here, data)
    )
    return layer_correlation(squared, depth, (first[:, None] + second) * depth / (depth + relief))
