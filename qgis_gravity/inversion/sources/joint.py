"""The joint fit: source and regional together, by least squares."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from ...arrays import Array
from ..fitting.observations import Observations, as_columns, has_relief, misfit
from ..fitting.regional import Regional, candidate_orders
from .result import SourceFit
from .search import BodySearch, Model, Start, refine_together
from .shapes import THIN_FAULT, Body, candidate_shapes

#: A line with more samples than this is thinned for the fit.
MOST_SAMPLES = 4000
_TOGETHER = 64  # profiles: with more, their arrays outgrow the processor's cache


@dataclass(frozen=True, eq=False)
class JointFit(SourceFit):
    """A `SourceFit` that says how sure it is.

    Attributes
    ----------
    depth_interval
        95%, allowing for correlated noise and for doubt about the shape and the regional.
    depth_error
        The standard error of the depth, if the shape and the regional order are right.
    shape_weights
        The weight of evidence for each shape that was tried. They sum to 1.
    significance
        The anomaly's strength in standard deviations of the noise at its own wavelengths.
    companions
        Other bodies that were fitted at the same time. `fitted` includes them.
    polynomial
        The regional, as a function of distance along the line and across it.
    """

    depth_interval: tuple[float, float]
    depth_error: float
    shape_weights: Mapping[str, float]
    significance: float
    companions: tuple[Body, ...]
    polynomial: Regional
    model: Model = field(repr=False)

    def companion_gravity(self, along: Array, across: Array | float = 0.0) -> Array | float:
        return sum(body.gravity(along, across) for body in self.companions)


def fit_joint(distance: Any, gravity: Any, shape: str = "auto", regional: str = "auto") -> JointFit:
    """Fit one simple body and a polynomial regional to a Bouguer profile.

    The model is g = k / ((x - x0)^2 + z^2)^q + polynomial. Every allowed shape and regional order
    is fitted, and an information criterion chooses among them.

    The line is taken to cross the body's centre, square to its strike. One that misses a sphere
    by y sees sqrt(z^2 + y^2); one that crosses a cylinder at t from square sees z / cos t.

    Parameters
    ----------
    distance, gravity
        Metres and mGal, in any order and at any spacing. NaN marks a gap.
    shape
        ``auto``, ``sphere``, ``horizontal-cylinder``, ``vertical-cylinder`` or ``thin-fault``.
    regional
        ``auto``, ``none``, ``constant``, ``linear``, ``quadratic`` or ``cubic``.

    Examples
    --------
    >>> x = np.arange(0.0, 20001.0, 250.0)
    >>> g = 8 / (1 + ((x - 9000) / 1500) ** 2) ** 1.5 + 2e-4 * x - 30
    >>> fit = fit_joint(x, g)
    >>> fit.shape, round(fit.depth), fit.regional_order
    ('sphere', 1500, 1)
    """
    search = search_line(distance, gravity, shape, regional)
    models = fit_one_body(search, candidate_shapes(shape))
    return summarise(search, models, 0, np.asarray(distance, dtype=float))


def fit_joint_each(
    distance: Any, gravities: Any, shape: str = "auto", regional: str = "auto"
) -> list[JointFit]:
    """`fit_joint` for each row of `gravities`, several times faster than a loop.

    The profiles share their distances, as cross lines of one length do.
    """
    rows = [as_columns(distance=distance, gravity=row)[1] for row in gravities]
    along, shapes = np.asarray(distance, dtype=float), candidate_shapes(shape)
    in_order = len(along) <= MOST_SAMPLES and (np.diff(along) > 0).all()
    # A gap changes the places, and a level profile is an error: those are fitted one by one.
    plain = [index for index, row in enumerate(rows) if in_order and has_relief(row)]
    fits: dict[int, JointFit] = {}
    for first in range(0, len(plain), _TOGETHER):
        indices = plain[first : first + _TOGETHER]
        shared = search_line(along, rows[indices[0]], shape, regional)
        searches = [shared.with_gravity(rows[index]) for index in indices]
        starts = [start for search in searches for start in _starts(search, shapes, search.orders)]
        by_search = groupby(refine_together(searches, starts), attrgetter("search"))
        for index, (search, models) in zip(indices, by_search):
            fits[index] = summarise(search, list(models), 0, along)
    return [
        fits.get(index) or fit_joint(along, row, shape, regional) for index, row in enumerate(rows)
    ]


def search_line(
    distance: Any, gravity: Any, shape: str, regional: str, errors: Array | None = None
) -> BodySearch:
    data = Observations.on_line(distance, gravity, errors).thinned(MOST_SAMPLES)
    return BodySearch(data, orders_for(shape, regional, data))


def orders_for(shape: str, regional: str, data: Observations) -> list[int]:
    """The regional orders to try. A step has no level of its own, so it always gets a constant."""
    if shape == THIN_FAULT and regional == "none":
        regional = "constant"
    return candidate_orders(regional, data, 3 if data.across is None else 4)


def fit_one_body(
    search: BodySearch, shapes: Sequence[str], orders: Sequence[int] = ()
) -> list[Model]:
    """The optimum for each shape and regional order, by default every order of the search."""
    return search.refine(_starts(search, shapes, orders or search.orders))


def _starts(search: BodySearch, shapes: Sequence[str], orders: Sequence[int]) -> list[Start]:
    found = search.scan(search.data.gravity, orders, step=THIN_FAULT in shapes)
    return [
        ([body.reshaped(shape)], order) for body, order in zip(found, orders) for shape in shapes
    ]


def summarise(
    search: BodySearch,
    models: Sequence[Model],
    index: int,
    along: Array,
    across: Array | float = 0.0,
) -> JointFit:
    """The result for body `index` of the best of `models`, with curves at the given points."""
    data = search.data
    ranking = search.rank(models)
    bodies, best = models[ranking.best_index].bodies, ranking.best
    body = bodies[index]

    anomalies = np.array([each.gravity(data.along, data.beside) for each in bodies])
    anomaly = anomalies.sum(axis=0)
    polynomial = search.basis.fit(data.gravity - anomaly, best.order)
    regional = polynomial(along, across)
    fitted = regional + sum(each.gravity(along, across) for each in bodies)

    # A body's significance comes only from the part of its anomaly that no other can imitate.
    left = search.basis.remove(anomalies, best.order)
    own, others = left[index], np.delete(left, index, axis=0)
    if len(others):
        own = own - np.linalg.lstsq(others.T, own, rcond=None)[0] @ others

    shape_weights: dict[str, float] = {}
    for model, weight in zip(models, ranking.weights):
        shape = model.bodies[index].shape
        shape_weights[shape] = shape_weights.get(shape, 0.0) + float(weight)
    log_error, logs = ranking.uncertainty(index * (len(best.parameters) // len(bodies)) + 1)
    # The interval ends where the search does: beyond that the depth is simply not resolved.
    least, most = data.log_depths
    low, high = (math.exp(min(max(end, least), most)) for end in logs)
    return JointFit(
        body,
        best.order,
        regional,
        fitted,
        *misfit(anomaly + best.residual, anomaly),
        depth_interval=(min(low, body.depth), max(high, body.depth)),
        depth_error=body.depth * log_error,
        shape_weights=shape_weights,
        significance=ranking.noise.significance_of(own),
        companions=bodies[:index] + bodies[index + 1 :],
        polynomial=polynomial,
        model=models[ranking.best_index],
    )
