"""Where a fitted body lies on the map and along its line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...inversion.bodies.fit import BodyFit
from ...inversion.bodies.solid import NEAR_TOP
from ...inversion.bodies.window import has_data, outside_by
from ...inversion.fitting.observations import Observations
from ..shared.frame import Frame

_TIP = 0.15  # of the outline: no more than this off the data leaves the length known
_LONG = 2.0  # times its width: a shorter body that leaves the data is cut off, and no belt


@dataclass(frozen=True)
class BodyPlace:
    """
    Attributes
    ----------
    crest
        Along and across, of the place to drill: over the top, where the anomaly is strongest. For
        a body that runs off the data it is on the line, if the top is.
    distance
        Along the line, of the point that is nearest to the crest for the body's shape.
    off_data
        The share of its outline that has no data near it. For a body that runs off the data, it
        is the share of its two sides that the line does not reach.
    runs_off
        Whether it is long and leaves the data, so that its length is not known.
    is_fitted
        For each of the profile's samples, whether it is among the data that were fitted.
    point, under_summit
        The crest on the map; and how far the ground there is below the datum of the fit's depths.
    """

    crest: Array
    distance: float
    off_data: float
    runs_off: bool
    is_fitted: Array
    point: Array
    under_summit: float

    def below_ground(self, depth: float) -> float:
        """At the crest, of a depth in the fit."""
        return max(depth - self.under_summit, 0.0)


def locate(frame: Frame, fit: BodyFit) -> BodyPlace:
    outline, cells, profile = fit.solid.widest, fit.cells, frame.profile
    summit = fit.solid.form.summit
    if frame.plane is None:
        ends = outline[:2, 0]
        off_data = float(np.mean((ends < cells.ends[0]) | (ends > cells.ends[1])))
        crest = _crest(fit)
        point, is_fitted = profile.route.locate(float(crest[0])), np.isfinite(frame.along)
        lower = summit - float(frame.places_of(point)[2][0])
        return BodyPlace(crest, float(crest[0]), off_data, False, is_fitted, point, lower)

    edges = np.linalg.norm(np.roll(outline, -1, axis=0) - outline, axis=1)
    is_off = ~has_data(cells, outline)
    share_off = float(edges @ is_off / edges.sum())
    runs_off = share_off > _TIP and fit.solid.axes[0] > _LONG * fit.solid.axes[1]

    fine = np.linspace(profile.distance[0], profile.distance[-1], 2001)
    line = np.array(
        [np.interp(fine, profile.distance, each) for each in (frame.along, frame.across)]
    )
    crest = _crest(fit, line.T if runs_off else None)
    apart = line - crest[:, None]
    nearest = int(np.argmin((apart * np.linalg.solve(np.cov(outline.T), apart)).sum(axis=0)))
    margin = outside_by(outline, cells.along, cells.beside).max()
    outside = outside_by(outline, frame.along, frame.across)
    at_ends = outside[np.isfinite(profile.gravity)][[0, -1]]
    off_data = float(np.mean(at_ends < 0)) if runs_off else share_off
    point = frame.plane.to_map(*crest)
    return BodyPlace(
        crest,
        float(fine[nearest]),
        float(off_data),
        runs_off,
        (outside <= margin) & (frame.along >= cells.ends[0]) & (frame.along <= cells.ends[1]),
        point,
        summit - float(frame.places_of(point)[2][0]),
    )


def _crest(fit: BodyFit, line: Array | None = None) -> Array:
    """Well inside the outline of the top. It is one of the points of the `line`, if a hole there
    would meet the body within the top's interval."""
    solid = fit.solid
    if fit.held_under is not None:
        return fit.held_under
    deepest = np.clip((fit.top_interval[1] - solid.top) / (solid.base - solid.top), NEAR_TOP, 0.5)
    if line is not None:
        for outline in map(solid.outline_at, np.geomspace(NEAR_TOP, deepest, 5)):
            if outside_by(outline, *line.T).min() < 0:
                return _strongest(fit, outline, line)
    top = solid.outline_at(NEAR_TOP)
    along, across = np.linspace(top.min(axis=0), top.max(axis=0), 61).T
    points = np.meshgrid(along, across if solid.form.on_map else 0.0)
    return _strongest(fit, top, np.reshape(points, (2, -1)).T)


def _strongest(fit: BodyFit, outline: Array, points: Array) -> Array:
    """Of the points that are at least half as far inside the outline as any."""
    outside = outside_by(outline, *points.T)
    points = points[outside <= max(outside.min() / 2, outside.min())]
    level = np.full(len(points), fit.solid.form.summit)
    above = Observations(points[:, 0], 0 * level, points[:, 1], level)
    return points[np.abs(fit.solid.gravity(above)).argmax()]
