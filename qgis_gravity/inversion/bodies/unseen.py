"""How far a body may reach without its gravity showing it.

A fit finds where the bulk of a body is. A spire on its roof or a root under its floor adds little
gravity, and gridding smooths away the sharp gradients of a shallow top. So a top may be much
shallower than fitted but hardly deeper, and a base the other way about.
"""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Array
from ...units import GRAVITATIONAL_CONSTANT

#: A feature is unseen if its peak is below this many times the RMS misfit.
_UNSEEN = 2.0
_STEPS = (np.arange(40) + 0.5) / 40


def spire_tip(top: float, radius: float, contrast: float, misfit: float) -> float:
    """The depth of the tallest unseen cone on the roof. Its sides slope at 45 degrees."""
    heights = top * np.linspace(0, 1, 201)[1:]
    unseen = heights[_cone_peaks(top, -heights, radius, contrast) <= _UNSEEN * misfit]
    return top - float(unseen.max(initial=0.0))


def root_tip(base: float, radius: float, contrast: float, misfit: float) -> float:
    """The depth of the longest unseen cone under the floor; infinite if any length is unseen."""
    lengths = base * np.geomspace(0.01, 10, 200)
    unseen = lengths[_cone_peaks(base, lengths, radius, contrast) <= _UNSEEN * misfit]
    return math.inf if len(unseen) == len(lengths) else base + float(unseen.max(initial=0.0))


def _cone_peaks(foot: float, reaches: Array, radius: float, contrast: float) -> Array:
    """mGal over cones that reach so far down from a depth, and are no wider than the body."""
    depth = foot + reaches[:, None] * _STEPS
    disc = np.minimum(np.abs(reaches), radius)[:, None] * (1 - _STEPS)
    share = (1 - depth / np.hypot(depth, disc + 1e-12)).mean(axis=1)
    return 2 * np.pi * GRAVITATIONAL_CONSTANT * abs(contrast) * np.abs(reaches) * share
