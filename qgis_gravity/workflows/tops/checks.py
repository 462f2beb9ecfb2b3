"""How far a section of formation tops can be trusted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ...arrays import Array
from ...formats.wells.boreholes import Borehole
from ...inversion.basins.fit import Basin, Depths
from ...inversion.tops.zogm import ZogmFit
from ...sampling.profile import Profile
from ..shared.verdict import Verdict, doubt, metres, remark
from .traced import Flag
from .well_ties import Tie

_POOR_FIT = 0.05  # RMS misfit over the range of the gravity
_QUIET = 0.1  # mGal: a misfit that is never poor, however flat the profile
_NEAR_ZERO = 0.1  # of the largest gravity on the line

#: A blind prediction misses if it is out by more than the first share of the wells' mean basement
#: depth. A model is doubted if more than the second share of its wells miss.
_MISS, _MOST_MISSES = 0.15, 0.2


def check_misfit(gravity: Array, rmse: float, advice: str) -> Verdict:
    if rmse <= max(_POOR_FIT * (np.nanmax(gravity) - np.nanmin(gravity)), _QUIET):
        return Verdict()
    return doubt(f"The model's own attraction misses the gravity by {rmse:.2g} mGal RMS.", advice)


def check_tie(profile: Profile, tie: Tie, used: bool) -> Verdict:
    verdict, is_beside = Verdict(), abs(tie.offset) > 2 * profile.cell_size > 0
    if tie.far:
        verdict += doubt(
            f"Well {tie.name} is {metres(abs(tie.offset))} from the line, too far to tie it"
            + (", but no well is nearer." if used else ", and was not used."),
            "Draw the line through a well." if used else "",
        )
    elif not is_beside and np.isnan(
        np.interp(tie.well.position, profile.distance, profile.gravity)
    ):
        verdict += doubt(f"There is no gravity at well {tie.name}, so it ties the section poorly.")
    if used and tie.well.tops[0] > 0.1 * tie.well.basement:
        verdict += remark(
            f"The {metres(tie.well.tops[0])} above the first top of {tie.name} were given that "
            "formation's density."
        )
    return verdict


def check_prediction(well: Borehole, columns: Mapping[str, Array], scale: float) -> Verdict:
    """`columns` has the tops as predicted without the well, and `scale` is the wells' mean depth.

    A miss that the prediction's interval allowed for is no fault.
    """
    blind, drilled = columns["blind_m"][-1], well.least_basement
    low, high = (columns.get(end, columns["blind_m"])[-1] for end in ("blind_lo", "blind_hi"))
    is_missed = abs(blind - drilled) > _MISS * scale and not low <= drilled <= high
    if not well.reaches_basement or not is_missed:
        return Verdict()
    return doubt(
        f"Gravity does not track the wells: without {well.name}, its basement is predicted at "
        f"{metres(blind)}, and it was drilled at {metres(well.least_basement)}.",
        "Trust the depths only near the wells.",
    )


def check_tracking(predictions: Sequence[Verdict]) -> Verdict:
    """Among many wells a few always miss, and the intervals have grown to allow for them."""
    misses = [each for each in predictions if each.doubts]
    return (
        sum(misses[:3], Verdict()) if len(misses) > _MOST_MISSES * len(predictions) else Verdict()
    )


def flag_depths(basin: Basin, basement: Depths, is_outcrop: Array) -> list[Flag]:
    deepest = basin.search.ties.depths.max(initial=0.0)
    best = np.nan_to_num(basement.best, nan=deepest)
    return [
        (
            best > 0.9 * basin.search.deepest(basin.search.fill),
            doubt(
                "The basement goes as deep as the model allows, so the depth is a guess.",
                "Check the contrast and the compaction.",
            ),
        ),
        (
            (best <= 1e-3 * deepest) & ~is_outcrop & (deepest > 0),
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
