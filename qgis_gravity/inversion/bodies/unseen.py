"""How much shallower a real body may be than any smooth and uniform one that fits."""

from __future__ import annotations

import numpy as np

from ...units import GRAVITATIONAL_CONSTANT
from ..background.covariance import Covariance
from ..fitting.observations import Observations
from ..fitting.posterior import Estimate, Problem, significance
from .model import body_model
from .solid import CONTRAST, TOP, Solid
from .start import bump_of, tapered

_UNSEEN = 2.0  # standard deviations of the background
_ALIKE = 0.04  # of the peak: two anomalies that differ by this could be one body's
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
    form, data = solid.form.coarse(), data.thinned(_FEW_READINGS)
    own, prior = solid.gravity(data), estimate.problem.prior.about(TOP, top / form.scale)
    prior = prior.about(form.roofs + form.floors, 0.0).about(CONTRAST, solid.parameters[CONTRAST])
    alike = Covariance(np.eye(len(data)) / (_ALIKE * np.ptp(own)))
    problem = Problem(own, alike, body_model(form, data), prior, estimate.problem.known)
    return Solid(form, problem.solve(tapered(solid, 0.0, 0.0), _STEPS).parameters).base
