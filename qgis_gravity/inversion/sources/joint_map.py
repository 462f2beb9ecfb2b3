"""The joint fit to the grid beside the line."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations
from .joint import JointFit, orders_for, summarise
from .search import BodySearch
from .several import DETECTED, add_body, summarise_each
from .shapes import FORMS, HORIZONTAL_CYLINDER, SPHERE, THIN_FAULT, Body, candidate_shapes

#: A residual smaller than this share of the anomaly's peak is not searched for a neighbour.
NEIGHBOUR_SHARE = 0.12
_MOST_NEIGHBOURS = 2
_DISTINCT = 1.25  # times the sum of two half-widths: anomalies that are closer merge into one
_ANY = SPHERE, HORIZONTAL_CYLINDER  # a round body and a long one stand for any


def fit_on_map(
    swath: Observations,
    starts: Sequence[Body],
    shape: str,
    regional: str,
    along: Array,
    across: Array,
) -> list[JointFit]:
    """Fit bodies, and a polynomial surface, to the cells of a swath.

    A round body is free to lie off the line and a long one to cross it at any angle, so the depth
    is the true one. The anomaly's outline in plan also tells a sphere from a horizontal cylinder.
    A distinct neighbouring anomaly in the swath is fitted too, so that it does not bias the
    result; it appears among the `companions` only.

    Parameters
    ----------
    starts
        The bodies that the line shows, in the swath's coordinates. The result has a fit for each.
    along, across
        Where to evaluate the curves of the results.
    """
    search = BodySearch(swath, orders_for(shape, regional, swath))
    shapes = candidate_shapes(shape)
    fits = summarise_each(search, starts, shapes, along, across)
    for _ in range(_MOST_NEIGHBOURS):
        bodies = _with_neighbour(search, fits[0], starts)
        if bodies is None:
            break
        fits = summarise_each(search, bodies, shapes, along, across, len(starts))
    return fits


def _with_neighbour(
    search: BodySearch, fit: JointFit, starts: Sequence[Body]
) -> tuple[Body, ...] | None:
    bodies, solution, wanted = fit.model.bodies, fit.model.solution, len(starts)
    least = NEIGHBOUR_SHARE * min(abs(body.peak) for body in bodies[:wanted])
    if np.abs(solution.residual).max() < least:
        return None
    # A strong neighbour may have drawn the fit out of shape, so start also from the line's bodies.
    afresh = [
        (*(body.reshaped(shape) for body in starts), *bodies[wanted:])
        for shape in _ANY
        if starts[0].shape != THIN_FAULT
    ]
    model = add_body(search, [bodies, *afresh], _ANY)
    neighbour = summarise(search, [model], len(bodies), search.data.along[:1])
    distinct = all(
        _separation(body, neighbour.body)
        > _DISTINCT * (body.half_width + neighbour.body.half_width)
        for body in model.bodies[:wanted]
    )
    strong = neighbour.significance >= DETECTED and abs(neighbour.body.peak) >= least
    return model.bodies if distinct and strong else None


def _separation(one: Body, other: Body) -> float:
    """In plan, from centre to centre or to axis. Two axes are compared on the line."""
    if FORMS[other.shape].round and not FORMS[one.shape].round:
        one, other = other, one
    if FORMS[other.shape].round:
        return math.hypot(one.position - other.position, one.offset - other.offset)
    return abs(float(other.beyond(np.array(one.position), one.offset)))
