"""How far a section of formation tops can be trusted."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...choices import regional_name, regional_order
from ...inversion.tops.basement import DEEPEST
from ...inversion.tops.layered import LayeredFit, TopsFit
from ...inversion.tops.wells import Well
from ...inversion.tops.zogm import ZogmFit
from ...sampling.profile import Profile
from ..shared.verdict import Verdict, doubt, remark
from .rows import Flag

_POOR_FIT = 0.05  # RMS misfit over the range of the gravity
_QUIET = 0.1  # mGal: a misfit that is never poor, however flat the profile
_NEAR_ZERO = 0.1  # of the largest gravity on the line
_FAR_BELOW = 3.0  # times the deepest well
_UNLIKE = 0.15  # g/cm3 between wells, in one formation


def check_misfit(profile: Profile, fit: TopsFit) -> Verdict:
    relief = np.nanmax(profile.gravity) - np.nanmin(profile.gravity)
    if fit.rmse <= max(_POOR_FIT * relief, _QUIET):
        return Verdict()
    return doubt(
        f"The section's own attraction misses the gravity by {fit.rmse:.2g} mGal RMS.",
        "Use the layered method." if isinstance(fit, ZogmFit) else "Shorten the line to the basin.",
    )


def check_layered(
    fit: LayeredFit, wells: Sequence[Well], regional: str
) -> tuple[Verdict, list[Flag]]:
    verdict = Verdict()
    if (regional_order(regional) or 0) > max(fit.regional_order, 0):
        verdict += doubt(
            f"The wells are too few or too close to fix a {regional} regional, so a "
            f"{regional_name(fit.regional_order)} one was used."
        )
    if len(wells) == 1:
        verdict += remark(
            "One well fixes only the datum: any regional slope is read as a change in depth.",
            is_essential=True,
        )
    contrasts = np.array([np.where(well.thicknesses > 0, well.contrasts, np.nan) for well in wells])
    if (np.fmax.reduce(contrasts) - np.fmin.reduce(contrasts) > _UNLIKE).any():
        verdict += doubt(
            "A formation's density differs much between the wells, and the model has one for each."
        )
    deepest = max(well.basement for well in wells)
    basement = np.nan_to_num(fit.basement, nan=deepest)
    return verdict, [
        (
            basement > min(_FAR_BELOW * deepest, max(0.9 * DEEPEST, 2 * deepest)),
            doubt(
                "The basement goes far below the wells, where compaction lessens the contrast "
                "and the depth is a guess."
            ),
        ),
        (
            basement <= 1e-3 * deepest,
            remark("The basement reaches the surface: check that it crops out there."),
        ),
    ]


def check_zogm(fit: ZogmFit, tied: bool) -> tuple[Verdict, list[Flag]]:
    verdict = remark(
        "These depths are the anomaly rescaled, and they change with the Bouguer datum.",
        is_essential=True,
    )
    gravity = np.nan_to_num(fit.anomaly)
    small = _NEAR_ZERO * np.abs(gravity).max()
    if not tied:
        verdict += doubt(
            "The untied form is not held to the well: compare it with the drilled tops."
        )
    elif abs(fit.reference) < small:
        verdict += doubt("Gravity is near zero at the well, so every depth is meaningless.")
    sign = np.sign(fit.reference if tied else gravity[np.argmax(np.abs(gravity))])
    crossed = np.nan_to_num(fit.tops[-1] - fit.tops[-2]) < 0
    return verdict, [
        (
            gravity * sign < small,
            doubt("Gravity nears or crosses zero, where this method is meaningless."),
        ),
        (crossed, doubt("Twice the mean depth puts the basement above the deepest top.")),
    ]
