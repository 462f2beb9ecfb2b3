"""How far a real body may be from every smooth and uniform one that fits."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, rms
from ...units import GRAVITATIONAL_CONSTANT
from ..background.covariance import Covariance
from ..fitting.given import Contrast
from ..fitting.observations import Observations
from ..fitting.posterior import Estimate, Prior, Problem, significance
from .model import body_model
from .solid import CONTRAST, THICKNESS, TOP, Solid
from .start import bump_of, tapered

_UNSEEN = 2.0  # standard deviations of the background

#: Of the peak: two anomalies that differ by the first, down to the second, could be one body's.
_SAME, _FOOT = 0.02, 0.1
_CHANCE = 18.0  # a rise in chi squared of three standard deviations, with `CAUTION`
_TOWARDS_END = 1.0, 0.7, 0.35  # shares of the way there
_FEW_READINGS, _STEPS = 200, 10  # enough to match them by


def tip_of_cupola(solid: Solid, estimate: Estimate, data: Observations) -> float:
    """The depth of the tallest cone on the roof, with sides at 45 degrees, that would go unseen.

    A drill finds the highest point of a roof, and gravity only its bulk.
    """
    middle, tall = bump_of(solid), solid.top * np.linspace(0, 1, 41)[1:, None]
    down = solid.top - tall / 4 + data.heights - solid.form.summit
    squared = (data.along - middle.along) ** 2 + (data.beside - middle.across) ** 2 + down**2
    masses = solid.contrast * np.pi * tall**3 / 3
    pulls = GRAVITATIONAL_CONSTANT * masses * down / (squared + tall**2 / 4 + 1e-9) ** 1.5
    rivals, white = estimate.white[1:, : len(data)], estimate.problem.covariance.whiten(pulls)
    is_seen = np.array([significance(each, rivals) for each in white]) > _UNSEEN
    return solid.top - float(tall[: np.append(is_seen, True).argmax()].max(initial=0.0))


def least_base(solid: Solid, estimate: Estimate, data: Observations, top: float) -> float:
    """Of the flat body with this `top` whose anomaly is most like the solid's.

    A smoothed grid, a ragged side or a dense core makes the whole of a body look deeper, not only
    its top, and the fit then gives it a keel as well.
    """
    form = solid.form
    prior = estimate.problem.prior.about(TOP, top / form.scale).about(form.roofs + form.floors, 0.0)
    prior = prior.about(CONTRAST, solid.parameters[CONTRAST])
    return _imitation(solid, estimate, data, prior, tapered(solid, 0.0, 0.0))[0].base


def at_other_contrasts(
    solid: Solid, estimate: Estimate, data: Observations, contrast: Contrast
) -> Iterator[Solid]:
    """Bodies with its anomaly, each as near as can be to one end of a wide range of contrast.

    Precise data seem to tell the contrast, but only by details that a real body does not keep to.
    """
    if len(contrast.cases) == 1:
        return
    own = solid.parameters[CONTRAST]
    for end in np.log(contrast.ends):
        for share in _TOWARDS_END:
            start = solid.parameters.copy()
            start[[CONTRAST, THICKNESS]] += share * (end - own) * np.array([1, -1])
            prior = estimate.problem.prior.about(CONTRAST, start[CONTRAST])
            other, misfit = _imitation(solid, estimate, data, prior, start)
            if misfit < _SAME and not other.leaves_crust:
                yield other
                break


def fits_as_well(estimate: Estimate, best: Estimate) -> bool:
    """Whether their anomalies differ by no more than a real body's details, or the background."""
    peak, apart = np.abs(best.gravity).max(), estimate.gravity - best.gravity
    is_alike = rms(apart[np.abs(best.gravity) > _FOOT * peak]) < _SAME * peak
    return is_alike or estimate.cost - best.cost < _CHANCE


def _imitation(
    solid: Solid, estimate: Estimate, data: Observations, prior: Prior, start: Array
) -> tuple[Solid, float]:
    """The body under this `prior` whose anomaly is most like the solid's; and their RMS difference
    on its flanks, over the peak. It is infinite if a well or outcrop forbids that body."""
    form, data = solid.form.coarse(), data.thinned(_FEW_READINGS)
    own = solid.gravity(data)
    peak = np.abs(own).max()
    alike = Covariance(np.eye(len(data)) / (_SAME * peak))
    found = Problem(own, alike, body_model(form, data), prior, estimate.problem.known)
    best = found.solve(start, _STEPS)
    misfit = rms(best.residual[np.abs(own) > _FOOT * peak]) / peak
    is_allowed = best.worst_miss < estimate.worst_miss + _UNSEEN
    return Solid(solid.form, best.parameters), misfit if is_allowed else np.inf
