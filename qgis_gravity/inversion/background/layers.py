"""The gravity of random sources in a layer.

A level layer at the depth d gives a field whose correlation at the distance r is

    (2 d)^2 h / (r^2 + h^2)^1.5,  with h = 2 d + the two points' heights

and whose power falls as exp(-2 k d). A few such layers together describe a regional, geological
clutter and smooth noise alike.
"""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Array

#: Each layer is this many times as deep as the last. Closer ones could not be told apart.
DEEPER = 2.5


def layer_correlation(squared: Array, depth: float, lift: Array | float = 0.0) -> Array:
    """At these `squared` distances in plan. `lift` is the sum of each pair's heights."""
    apart = 2 * depth + lift
    distance = squared + apart * apart
    return (4 * depth * depth * apart) / (distance * np.sqrt(distance))


def layers_below(squared: Array, depth: float, lift: Array | float = 0.0) -> Array:
    """The covariance, but for a plane, of all the layers from this depth down, summed exactly.

    Their power falls as exp(-2 k depth) / k^3. From the surface it falls as 1 / k^4, which is the
    thin-plate spline: a field that is rough at every scale.
    """
    if not depth:
        return 0.5 * squared * np.log(squared + 1e-300)
    apart = np.maximum(2 * depth + lift, depth / 2)
    distance = np.sqrt(squared + apart**2)
    return apart * np.log(apart + distance) - distance


def layer_depths(spacing: float, span: float) -> Array:
    """From a layer that readings so far apart just resolve, to one that is smooth over the span."""
    count = max(math.ceil(math.log(span / spacing, DEEPER)), 1)
    return np.geomspace(spacing / 2, span / 2, count + 1)
