"""Each method's section from the wells that tie a line, and its verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Callable, NamedTuple

import numpy as np

from ...arrays import Array
from ...inversion.tops.layered import TopsFit, fit_layered
from ...inversion.tops.zogm import fit_zogm
from ...sampling.profile import Profile
from ..shared.verdict import Verdict
from . import checks
from .rows import Flag
from .well_ties import Tie

if TYPE_CHECKING:
    from .job import TopsJob


class Traced(NamedTuple):
    """A section and the wells that it is tied to.

    `tops_at` gives the tops at a distance. `columns` has further fields for those wells' ties.
    """

    fit: TopsFit
    used: Sequence[Tie]
    tops_at: Callable[[float], Array]
    verdict: Verdict
    flags: Sequence[Flag]
    columns: Mapping[str, Array]


def by_layered(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Traced:
    wells = [tie.well for tie in ties]
    fit = fit_layered(profile.distance, profile.gravity, wells, job.regional)
    return Traced(fit, ties, fit.tops_at, *checks.check_layered(fit, wells, job.regional), {})


def by_zogm(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Traced:
    """Tied to the nearest well alone. A regional that is asked for is the layered fit's."""
    nearest = next(tie for tie in ties if tie.well.basement)
    trend: Array | float = 0.0
    if job.regional not in ("auto", "none"):
        trend = by_layered(job, profile, ties).fit.regional
    fit = fit_zogm(
        profile.distance,
        profile.gravity - trend,
        nearest.well,
        tied=job.tied,
        density_contrast=job.density_contrast,
        density_model=job.density_model,
        basement_rule=job.basement_rule,
    )
    fit = replace(fit, regional=fit.regional + trend, fitted=fit.fitted + trend)

    def tops_at(distance: float) -> Array:
        return np.array([np.interp(distance, profile.distance, top) for top in fit.tops])

    columns = {"contrast": fit.contrasts, "zogm_mgal": fit.effects}
    return Traced(fit, [nearest], tops_at, *checks.check_zogm(fit, job.tied), columns)
