"""The other bodies about a target: anomalies of its own scale, too distinct for the background."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array, rms
from ..background.model import Background
from ..fitting.posterior import Estimate, significance
from .model import Member
from .solid import Solid
from .start import Bump, bell
from .window import outside_by

#: Standard deviations of the background: from which an anomaly is tried as a body, and is kept.
_TRIED, _KEPT = 3.0, 4.0

_MOST = 8
_WIDTHS = 0.35, 0.7, 1.4  # times the target's: smaller ones are clutter, and larger ones regional
_FAINTEST = 0.05  # of the target's peak: a weaker anomaly does no harm as clutter

#: How far a bump lies outside the target, in its half-widths; and from another, in both of theirs.
_CLEAR, _APART = 0.7, 1.3


def further_bumps(target: Solid, own: Bump, background: Background) -> list[Bump]:
    """The bells that stand out beside the target, whose bump is `own`. The strongest is first."""
    data = background.data
    widths = np.repeat(own.half_width * np.array(_WIDTHS), len(data))
    places = np.tile(data.places, (len(_WIDTHS), 1))
    is_free = outside_by(target.widest, *places.T) > _CLEAR * widths
    is_free &= widths > data.closest
    places, widths = places[is_free], widths[is_free]
    squared = (places[:, :1] - data.along) ** 2 + (places[:, 1:] - data.beside) ** 2
    residual = data.gravity - background.level - target.gravity(data)
    white = background.covariance.whiten(np.vstack([residual, bell(squared.T / widths**2).T]))
    left, bells, sizes = white[0], white[1:], np.linalg.norm(white[1:], axis=1)
    found: list[Bump] = []
    while len(found) < _MOST and np.isfinite(sizes).any():
        scores = bells @ left / sizes
        peaks = scores / sizes
        scores = np.where(np.abs(peaks) > _FAINTEST * abs(own.peak), np.abs(scores), 0.0)
        best = int(scores.argmax())
        if scores[best] <= _TRIED * rms(left):
            break
        found.append(Bump(places[best, 0], places[best, 1], widths[best], peaks[best]))
        left = left - peaks[best] * bells[best]
        sizes[np.hypot(*(places - places[best]).T) < _APART * (widths + widths[best])] = np.inf
    return found


def significances(members: Sequence[Member], estimate: Estimate, background: Background) -> Array:
    """Of each body's anomaly, beyond what the background and the other bodies can imitate."""
    whiten, data = background.covariance.whiten, background.data
    anomalies = whiten(np.array([each.solid.gravity(data) for each in members]))
    slopes, counts = whiten(estimate.slopes), [np.count_nonzero(e.prior.deviation) for e in members]
    owners = np.repeat(np.arange(len(members)), counts)
    return np.array([significance(each, slopes[owners != at]) for at, each in enumerate(anomalies)])


def distinct(members: Sequence[Member], estimate: Estimate, background: Background) -> list[Member]:
    """The target, and those of its neighbours that the data need."""
    scores = significances(members, estimate, background)
    return [members[0], *(each for each, score in zip(members[1:], scores[1:]) if score > _KEPT)]
