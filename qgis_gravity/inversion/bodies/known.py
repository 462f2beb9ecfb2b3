"""By how much a body misses what wells and outcrop show of it."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..fitting.given import Known
from ..fitting.posterior import Measures
from .solid import NEAR_TOP, Form, Solid
from .window import outside_by

#: In half-widths: how far a real body's roof, and its side, may stand from the smooth model's.
_UPRIGHT, _SIDEWAYS = 0.01, 0.05


def bearing_on(solid: Solid, known: Known | None) -> Known | None:
    """The holes on the body or its flanks. One that meets the rock further off meets another."""
    if known is None:
        return None
    return known.thinned(outside_by(solid.widest, known.along, known.across) < solid.flank)


def misses_of(form: Form, known: Known | None) -> Measures | None:
    """In standard errors: how far outside the body the rock is, and how far inside it the rest."""
    if known is None:
        return None
    met, left = known.chosen(known.meets), known.chosen(np.isfinite(known.base))
    rock = np.hstack([[met.along, met.across, each] for each in (met.top, met.lowest)])
    # Where a well enters or leaves the body it is on its surface, so it may miss either way.
    least = np.where(np.append(met.top < met.ground, np.isfinite(met.base)), -np.inf, 0.0)
    # Each stretch of other rock is tried where it comes nearest to three levels of the body.
    cover = [known.along, known.across, known.ground, np.where(known.meets, known.top, known.end)]
    barren = np.hstack([cover, [left.along, left.across, left.base, left.end]])
    barren = barren[:, barren[2] > barren[3]]
    along, across, high, low = np.tile(barren, 3)
    shares = np.repeat([0.1, 0.5, 0.9], barren.shape[1])

    def outside(rows: Array, along: Array, across: Array, elevation: Array) -> Array:
        top, base = (each[:, None] for each in form.depths(rows))
        depth = form.summit - elevation
        level = np.clip((depth - top) / (base - top), NEAR_TOP, 1 - NEAR_TOP)
        sideways = outside_by(np.stack(form.outlines(rows, level), axis=-1), along, across)
        upright = np.maximum(top - depth, depth - base)
        return np.maximum(sideways / _SIDEWAYS, upright / _UPRIGHT) / form.scale

    def misses(rows: Array) -> Array:
        rows = rows[:, : form.count]
        top, base = (each[:, None] for each in form.depths(rows))
        nearest = np.clip(form.summit - top - shares * (base - top), low, high)
        in_rock = np.maximum(outside(rows, *rock), least)
        return np.hstack([in_rock, np.maximum(-outside(rows, along, across, nearest), 0.0)])

    return misses
