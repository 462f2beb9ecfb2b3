"""The path of a traverse that bends, as one along a road does."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

_MOST_WINDING = 2.2  # the path's length over the stations' extent: scattered ones give far more
_TOLERANCE = 0.02  # of that extent: a smaller wiggle would only add to the distances


def traverse_through(points: Array) -> list[int] | None:
    """The stations at the ends and the bends of their path; None if they lie along no path.

    `points` has a row for each, in metres. They are taken as listed, or along their trend.
    """
    centred = points - points.mean(axis=0)
    along = centred @ np.linalg.svd(centred, full_matrices=False)[2][0]
    orders = np.arange(len(points)), np.argsort(along if along[0] <= 0 else -along)
    lengths = [np.linalg.norm(np.diff(points[order], axis=0), axis=1).sum() for order in orders]
    if min(lengths) > _MOST_WINDING * np.ptp(along):
        return None
    order = orders[int(np.argmin(lengths))]
    return order[_corners(points[order], _TOLERANCE * np.ptp(along))].tolist()


def _corners(path: Array, tolerance: float) -> list[int]:
    """The vertices that Douglas and Peucker's simplification keeps."""
    kept, stretches = {0, len(path) - 1}, [(0, len(path) - 1)]
    while stretches:
        first, last = stretches.pop()
        relative = path[first : last + 1] - path[first]
        share = np.clip(relative @ relative[-1] / (relative[-1] @ relative[-1] or 1.0), 0, 1)
        apart = np.linalg.norm(relative - np.outer(share, relative[-1]), axis=1)
        if apart.max() > tolerance:
            corner = first + int(apart.argmax())
            kept.add(corner)
            stretches += [(first, corner), (corner, last)]
    return sorted(kept)
