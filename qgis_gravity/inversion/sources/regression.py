"""Multiple linear regression: Tlas and Asfahani, "Multiple-linear regression to best-estimate of
gravity parameters related to simple geometrical shaped structures"."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InterpretationError
from ..fitting.observations import Observations
from .anomaly import isolate
from .joint import JointFit
from .result import SourceFit
from .shapes import FORMS, Body, candidate_shapes

_FEWEST = 5


@dataclass(frozen=True, eq=False)
class RegressionFit(SourceFit):
    """A `SourceFit`, with `trials`: the fit for each shape, or None where no real depth fits."""

    trials: Mapping[str, SourceFit | None]


def fit_regression(
    distance: Any,
    gravity: Any,
    shape: str = "auto",
    regional: str = "auto",
    *,
    guide: JointFit | None = None,
) -> RegressionFit:
    """Estimate a simple body by one linear regression per shape; the least RMSE picks the shape.

    With Q = |g|^(1/q), the model g = k / ((x - x0)^2 + z^2)^q is linear in its unknowns (Eq. 8):
    Q x^2 = 2 x0 Q x - (x0^2 + z^2) Q + |k|^(1/q).

    Noise enters both sides of that equation, so it makes the depth too shallow.

    Parameters
    ----------
    distance, gravity, shape
        As for `fit_joint`.
    regional
        ``none`` regresses the whole profile as it is, as the paper does. Otherwise the joint fit's
        regional is removed, and the stretch about the peak that keeps one sign is regressed.
    guide
        A joint fit of the same profile, to save making one.
    """
    anomaly = isolate(distance, gravity, shape, regional, guide)
    bell = anomaly.bell
    if anomaly.origin is not None and anomaly.regional_order >= 0:
        bell = _one_sign(bell, anomaly.origin)
    bodies = {name: _regress(bell, name) for name in candidate_shapes(shape)}
    trials = {
        name: SourceFit(*anomaly.explained_by(body)) if body else None
        for name, body in bodies.items()
    }
    fits = [fit for fit in trials.values() if fit]
    if not fits:
        raise InterpretationError(
            "No real depth fits the regression: the anomaly is not a single peak that fades to "
            "zero. Try another regional, a shorter line, or the joint method."
        )
    return RegressionFit(**vars(min(fits, key=lambda fit: fit.rmse)), trials=trials)


def _regress(bell: Observations, shape: str) -> Body | None:
    q = FORMS[shape].q
    peak = int(np.argmax(np.abs(bell.gravity)))
    centre, scale, height = bell.along[peak], bell.span / 2, bell.gravity[peak]
    x = (bell.along - centre) / scale
    root = np.abs(bell.gravity / height) ** (1 / q)
    terms = np.column_stack([root * x, root, np.ones_like(x)])
    a, b, c = np.linalg.lstsq(terms, root * x**2, rcond=None)[0]
    depth_squared = -b - a**2 / 4  # Eq. 11 would hide a negative value under an absolute sign
    if depth_squared <= 0 or c <= 0:
        return None
    position, depth = float(centre + scale * a / 2), scale * math.sqrt(depth_squared)
    return Body(shape, q, position, depth, peak=float(height * (c / depth_squared) ** q))


def _one_sign(bell: Observations, origin: float) -> Observations:
    signs = np.sign(bell.gravity)
    runs = np.concatenate([[0], np.cumsum(signs[1:] != signs[:-1])])
    kept = runs == runs[np.argmin(np.abs(bell.along - origin))]
    if kept.sum() < _FEWEST:
        raise InterpretationError(
            f"The anomaly keeps one sign over only {kept.sum()} samples, and the regression needs "
            f"{_FEWEST}. Try the joint method."
        )
    return bell.chosen(kept)
