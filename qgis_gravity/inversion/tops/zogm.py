"""Zero-offset gravity measurement: Abdelfattah, "A new approach automatic separation of the
Bouguer gravity anomaly, using a new concept for 2D-semi-inversion of the sphere-shaped model"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...choices import BASEMENT_RULES, DENSITY_MODELS, check_choice
from ...errors import InterpretationError
from ...units import GRAVITATIONAL_CONSTANT, check_density_contrast
from ..fitting.observations import Observations, as_columns
from .layered import TopsFit
from .talwani import layer_gravity
from .wells import LEAST_CONTRAST, Well

_SPHERE = 4 / 3 * np.pi * GRAVITATIONAL_CONSTANT  # Eq. 7, in mGal per (g/cm3 x m)
_MOST_NODES = 500


@dataclass(frozen=True, eq=False)
class ZogmFit(TopsFit):
    """A `TopsFit`. The method itself has no misfit: `rmse` is that of its section as a 2D model.

    Attributes
    ----------
    anomaly, reference
        mGal: the gravity that was rescaled, and that at which the basement is at the well's depth.
    contrasts, effects
        The well's table: the contrast of each formation above the basement, and Eq. 7's mGal.
    """

    anomaly: Array
    reference: float
    contrasts: Array
    effects: Array


def fit_zogm(
    distance: Any,
    gravity: Any,
    well: Well,
    *,
    tied: bool = True,
    reference: float | None = None,
    density_contrast: float | None = None,
    density_model: str = "per-layer",
    basement_rule: str = "scaled",
) -> ZogmFit:
    """Make every top proportional to gravity, as the centre of a sphere that touches the surface.

    The result is a rescaled anomaly, not a model that explains it. It changes with the Bouguer
    datum, and means nothing where gravity nears or crosses zero.

    Parameters
    ----------
    distance, gravity
        Metres and mGal. NaN marks a gap.
    tied
        True: z(x) = z(well) g(x) / g(well), as in the paper's tables. False: the basement comes
        from Eq. 19, z = |g| / (4/3 pi G D), and the tops keep the well's proportions.
    reference
        g(well), if it is not to be read from the profile.
    density_contrast
        D, for the untied form. By default it is Eq. 21's mean over the well, by thickness.
    density_model
        ``per-layer``, or ``running-mean``: each contrast is the mean of those down to it.
    basement_rule
        ``scaled`` like the other tops, or ``twice-mean``: twice their mean depth (Eq. 17).
    """
    distance, gravity = as_columns(distance=distance, gravity=gravity)
    known = np.isfinite(distance + gravity)
    if len(np.unique(distance[known])) < 2 or not well.basement:
        raise InterpretationError(
            "The zogm method needs two samples or more, and a well with a basement below the "
            "surface."
        )
    data = Observations(distance[known], gravity[known]).merged()
    drilled, contrasts = np.array(well.tops, dtype=float), well.contrasts
    if check_choice("density model", density_model, DENSITY_MODELS) == "running-mean":
        contrasts = np.cumsum(contrasts) / np.arange(1, len(contrasts) + 1)

    if not tied:
        effective = check_density_contrast(density_contrast) or float(
            np.average(contrasts, weights=np.diff(drilled) + 1e-9)
        )
        if abs(effective) < LEAST_CONTRAST:
            raise InterpretationError("The well's contrasts cancel out. Give a density contrast.")
        reference = _SPHERE * effective * well.basement
    elif reference is None:
        reference = float(np.interp(well.position, data.along, data.gravity))
    if not reference:
        raise InterpretationError(
            "Gravity is zero at the well, so zogm cannot scale it. Use the layered method."
        )

    per_mgal = drilled / abs(reference)
    if check_choice("basement rule", basement_rule, BASEMENT_RULES) == "twice-mean":
        per_mgal[-1] = 2 * per_mgal[:-1].mean()

    nodes = data.thinned(_MOST_NODES)
    section = np.maximum.accumulate(per_mgal)[:, None] * np.abs(nodes.gravity)
    computed = np.interp(
        distance, nodes.along, layer_gravity(nodes.along, nodes.along, section, well.contrasts)
    )
    datum = np.where(known, np.mean((gravity - computed)[known]), np.nan)
    return ZogmFit(
        per_mgal[:, None] * np.abs(gravity),
        datum,
        datum + computed,
        float(np.std((gravity - computed)[known])),
        gravity,
        reference,
        contrasts,
        _SPHERE * contrasts * drilled[:-1],
    )
