"""Colours that colour-blind readers can tell apart: Okabe and Ito's, and Paul Tol's light ones."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle

BLUE, VERMILION, GREEN, PURPLE, ORANGE, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#555555",
)

#: From light rock through the host to dense rock: ColorBrewer's RdBu.
SIGNED = "#2166AC", "#67A9CF", "#D1E5F0", "#F7F7F7", "#FDDBC7", "#EF8A62", "#B2182B"

_FILLS = "#EEDD88", "#77AADD", "#EE8866", "#44BB99", "#FFAABB", "#99DDFF", "#AAAA00", "#BBCC33"
FILL, BASEMENT = _FILLS[0], "#CCCCCC"
_COOL = _FILLS[1], "#44BB99", "#BBE6FF", "#9988DD", "#3377AA", "#BBDDAA"
_WARM = _FILLS[2], "#EEDD88", "#BB5566", "#FFCCD5", "#AA7744", "#EEAA22"


def formation_colour(rank: int, is_basement: bool) -> str:
    """The same on the map and in a section. `rank` counts from 1 at the top."""
    return BASEMENT if is_basement else _FILLS[(rank - 1) % len(_FILLS)]


def contrast_colour(contrast: float) -> str:
    """Warm for a dense body and cool for a light one, as on a gravity map."""
    return _FILLS[2] if contrast > 0 else _FILLS[1]


def block_colours(contrasts: Iterable[float]) -> list[str]:
    """For the blocks of one model: warm if dense and cool if light, and each unlike the others."""
    cool, warm = cycle(_COOL), cycle(_WARM)
    return [next(warm if contrast > 0 else cool) for contrast in contrasts]
