"""The published method, which rescales the anomaly at the nearest well."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.tops.layered import fit_layered
from ...inversion.tops.zogm import ZogmFit, fit_zogm
from ...sampling.profile import Profile
from . import checks
from .layered import model_under
from .traced import Traced
from .well_ties import Tie, usable

if TYPE_CHECKING:
    from .job import TopsJob

_MOST_WELLS = 200  # the nearest, which fix the regional; each is a node of a dense system


def by_zogm(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Traced:
    near = _with_densities(
        job, profile, usable([tie for tie in ties if tie.borehole.reaches_basement])
    )
    nearest, fit = _fit(job, profile, near)

    def tops_at(section: ZogmFit, tie: Tie) -> Array:
        return np.array(
            [np.interp(tie.well.position, profile.distance, top) for top in section.tops]
        )

    def columns(tie: Tie) -> dict[str, Array]:
        found = {"model_m": tops_at(fit, tie)}
        if tie.name != nearest.name:
            own = {"contrast": tie.well.contrasts} if tie.borehole.densities else {}
            return {**found, "blind_m": found["model_m"], **own}
        others = [each for each in near if each is not nearest and not each.far]
        if any(each.well.basement for each in others):
            try:
                found["blind_m"] = tops_at(_fit(job, profile, others)[1], tie)
            except InterpretationError:
                found["blind_m"] = np.full(len(tie.well.tops), np.nan)
        return {**found, "contrast": fit.contrasts, "zogm_mgal": fit.effects}

    return Traced(fit, [nearest], columns, *checks.check_zogm(fit, job.tied))


def _fit(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> tuple[Tie, ZogmFit]:
    """A regional that is asked for is that of a 2D layered fit."""
    nearest = next(tie for tie in ties if tie.well.basement)
    trend: Array | float = 0.0
    if job.regional not in ("auto", "none"):
        wells = [tie.well for at, tie in enumerate(ties) if at < _MOST_WELLS or tie is nearest]
        trend = fit_layered(profile.distance, profile.gravity, wells, job.regional).regional
    fit = fit_zogm(
        profile.distance,
        profile.gravity - trend,
        nearest.well,
        tied=job.tied,
        density_contrast=job.density_contrast,
        density_model=job.density_model,
        basement_rule=job.basement_rule,
    )
    return nearest, replace(fit, regional=fit.regional + trend, fitted=fit.fitted + trend)


def _with_densities(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Sequence[Tie]:
    """Wells that have none take the given contrast, or else the one that their depths fix."""
    if ties[0].borehole.densities:
        return ties
    contrast = job.density_contrast or model_under(job, profile, ties).model.contrasts[0]
    densities = (contrast,) * (len(ties[0].well.tops) - 1) + (0.0,)
    return [replace(tie, well=replace(tie.well, densities=densities)) for tie in ties]
