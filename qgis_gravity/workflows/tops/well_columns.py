"""Whole columns for wells that have no densities, or that stop above the basement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from ...errors import InterpretationError
from ...inversion.tops.layered import fit_layered
from ...sampling.profile import Profile
from ..shared.verdict import Verdict, doubt, metres, remark
from .well_ties import Tie, usable

_CONTRASTS = 0.03, 2.0  # g/cm3, in size: from old, firm sediments to ice or water


def completed(
    profile: Profile, ties: Sequence[Tie], contrast: float | None
) -> tuple[list[Tie], Verdict]:
    """Densities in the table win over `contrast`. With neither, the wells' depths must fix it."""
    deep = [tie for tie in ties if tie.borehole.reaches_basement]
    if not deep:
        raise InterpretationError("No well near this line reaches the basement.")
    verdict = Verdict()
    if ties[0].borehole.densities is None:
        if not contrast:
            contrast = _estimate(profile, usable(deep))
            verdict += remark(f"The wells' depths give a contrast of {contrast:.2g} g/cm3.")
        ties = [_with_contrast(tie, contrast) for tie in ties]
    if len(deep) == len(ties):
        return list(ties), verdict
    wells = [tie.well for tie in usable([tie for tie in ties if tie.borehole.reaches_basement])]
    fit = fit_layered(profile.distance, profile.gravity, wells)
    whole = []
    for tie in ties:
        model, least = fit.tops_at(tie.well.position), tie.borehole.least_basement
        if not tie.borehole.reaches_basement:
            if model[-1] < 0.85 * least and not tie.far:
                verdict += doubt(
                    f"Gravity puts the basement above the end of well {tie.name}, at "
                    f"{metres(least)}. Trust the tops only near the wells."
                )
            tops = np.where(
                np.isnan(tie.borehole.tops), np.maximum(model, least), tie.borehole.tops
            )
            tie = replace(tie, well=replace(tie.well, tops=tuple(tops.tolist())))
        whole.append(tie)
    return whole, verdict


def _with_contrast(tie: Tie, contrast: float) -> Tie:
    densities = (contrast,) * (len(tie.well.tops) - 1) + (0.0,)
    return replace(tie, well=replace(tie.well, densities=densities))


def _estimate(profile: Profile, ties: Sequence[Tie]) -> float:
    """The contrast at which a section that is tied to the deepest well best meets the others."""
    depths = np.array([tie.well.basement for tie in ties])
    places = np.array([tie.well.position for tie in ties])
    if np.ptp(depths) < 0.2 * depths.max():
        raise InterpretationError(
            "The wells have no densities, and too few of unlike depth to tell the contrast. Give "
            "the density contrast."
        )
    known = np.isfinite(profile.gravity)
    gravity = np.interp(places, profile.distance[known], profile.gravity[known])
    sign, deepest = np.sign(np.cov(depths, gravity)[0, 1]) or -1.0, ties[int(depths.argmax())]

    def miss(size: float) -> float:
        well = _with_contrast(deepest, sign * np.exp(size)).well
        section = fit_layered(profile.distance, profile.gravity, [well])
        return float(np.sum((section.tops_at(places)[-1] - depths) ** 2))

    best = minimize_scalar(
        miss, bounds=np.log(_CONTRASTS), method="bounded", options={"xatol": 0.01}
    )
    return float(sign * np.exp(best.x))
