"""Whether a line is fit to interpret the anomaly on it, whatever the source and the method."""

from __future__ import annotations

import numpy as np

from ...errors import InterpretationError
from ...inversion.fitting.given import PLAUSIBLE
from ...inversion.sources.several import DETECTED
from ...sampling.profile import Profile
from .verdict import Verdict, doubt, metres, remark

WIDE_INTERVAL = 1.5  # greatest over least depth
DIFFERENT = 1.2  # the ratio to the joint fit's depth past which a published method is doubted

_NOTHING = 2.0  # standard deviations: the best body in pure noise usually exceeds this
_FEWEST_CELLS = 4.0  # across the anomaly, at half its height
_SHORTEST_LINE = 4.0  # half-widths
_SHARP_BEND = 25.0  # degrees; an even bend of this much shortens distances by 2%

#: Shares by which a line that is off centre or oblique makes a published method too deep: from
#: which the row says so, and from which it is doubtful.
NOTICEABLE, MISLEADING = 0.02, 0.1


def check_detection(
    significance: float, what: str = "anomaly", clear: float = 2 * DETECTED
) -> Verdict:
    """Raise if there is nothing above the noise; doubt what is not `clear` of it."""
    if significance < _NOTHING:
        raise InterpretationError(
            f"No {what} stands clear of the noise and of the other features on this line. "
            f"Draw the line across one distinct {what}, with quiet ground at both ends."
        )
    if significance < clear:
        return doubt(
            f"The {what} does not stand well clear of the noise, so the fit may be chance.",
            "Check it on a second line.",
        )
    return Verdict()


def say_assumed() -> Verdict:
    return remark(
        "The contrast is assumed to be {:.2g} to {:.2g} g/cm3 in size.".format(*PLAUSIBLE),
        "Give it to narrow the intervals.",
        is_essential=True,
    )


def check_cells(profile: Profile, half_width: float) -> Verdict:
    in_cells = 2 * half_width / profile.resolution if profile.resolution else np.inf
    if in_cells >= _FEWEST_CELLS:
        return Verdict()
    what = "cells" if profile.resolution == profile.cell_size else "of the grid's stations"
    return doubt(
        f"Too few {what} lie across the anomaly ({in_cells:.1f}, and {_FEWEST_CELLS:.0f} are "
        "needed), so the source may be shallower.",
        "Use a finer survey.",
    )


def check_coverage(
    profile: Profile,
    position: float,
    half_width: float,
    used_map: bool,
    least_length: float = _SHORTEST_LINE,
) -> Verdict:
    """Doubts about an anomaly centred at `position` that has half faded `half_width` from there.

    `least_length` is that of the line, in half-widths.
    """
    distance = profile.distance[np.isfinite(profile.gravity)]
    length = distance[-1] - distance[0]
    verdict = Verdict()
    if length < least_length * half_width:
        verdict += doubt(
            "The line is too short to tell this anomaly from the regional: it has "
            f"{metres(length)} of data, and needs {metres(1.5 * least_length * half_width)}.",
            "Extend both ends.",
        )
    elif min(position - distance[0], distance[-1] - position) < half_width:
        verdict += doubt(
            "The anomaly is at the end of the line's data, so one flank is missing.",
            "Extend the line past it.",
        )

    near = distance[np.abs(distance - position) <= half_width]
    coarse = check_cells(profile, half_width)
    if coarse.doubts:
        verdict += coarse
    elif _gap_over(profile, position, half_width):
        verdict += doubt(
            "A gap in the data covers much of the anomaly.", "Move the line to where there is data."
        )
    elif len(near) < _FEWEST_CELLS and not used_map:
        verdict += doubt(
            f"Too few samples lie across the anomaly ({len(near)}, and {_FEWEST_CELLS:.0f} are "
            "needed).",
            "Use a closer spacing.",
        )

    if profile.scatter > half_width / 4:
        verdict += doubt(
            f"The stations lie {metres(profile.scatter)} from the line on average, which blurs an "
            "anomaly of this width.",
            "Allow a smaller offset.",
        )

    reach = 2 * half_width
    bend = profile.track.turning(position - reach, position + reach) if profile.track else 0.0
    if bend > _SHARP_BEND:
        verdict += doubt(
            f"The line bends by {bend:.0f} degrees at the anomaly, which distorts the profile.",
            "Draw it straight across.",
        )
    return verdict


def _gap_over(profile: Profile, position: float, half_width: float) -> bool:
    near = profile.gravity[np.abs(profile.distance - position) <= half_width]
    return bool(len(near) and np.isnan(near).mean() > 1 / 3)
