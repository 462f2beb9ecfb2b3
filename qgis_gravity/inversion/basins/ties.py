"""What a basin is tied to, and how far its depths may be out before the ties are counted."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ...arrays import Array

#: The error in depth for each metre that a well lies off a profile.
_OF_OFFSET = 0.15


class Ties(NamedTuple):
    """Wells: their places, the basement's depth, and whether that is only the least it can be.

    `offsets` are from a profile, in metres. Those of one of the `groups` are left out together, as
    a test. `outcrop` marks the cells where the depth is 0.
    """

    places: Array
    depths: Array
    is_short: Array
    offsets: Array
    groups: Array
    outcrop: Array


def slack_of(ties: Ties) -> Array:
    """The metres by which each well need not be met: for being off a profile, or for differing
    from its nearest neighbour by more than their distance apart, which no gravity could show."""
    slack = _OF_OFFSET * ties.offsets
    deep = np.flatnonzero(~ties.is_short)
    if len(deep) > 1:
        apart, pairs = cKDTree(ties.places[deep]).query(ties.places[deep], 2)
        step = np.ptp(ties.depths[deep][pairs], axis=1)
        slack[deep] += np.maximum(step - apart[:, 1], 0.0) / 2
    return slack


def noise_of(gravity: Array) -> float:
    """From the median third difference, which geology hardly enters."""
    rough = np.diff(gravity, 3, axis=1)
    rough = rough[np.isfinite(rough)]
    return float(np.median(np.abs(rough)) / 0.6745 / math.sqrt(20)) if len(rough) else 0.0


def spread_over(places: Array, most: int) -> Array:
    """The positions of at most so many of the places, each as far as can be from those before."""
    if len(places) <= most:
        return np.arange(len(places))
    chosen, apart = [0], np.full(len(places), np.inf)
    for _ in range(most - 1):
        apart = np.minimum(apart, cdist(places[chosen[-1:]], places, "sqeuclidean")[0])
        chosen.append(int(apart.argmax()))
    return np.unique(chosen)
