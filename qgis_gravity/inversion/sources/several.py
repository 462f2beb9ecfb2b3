"""Several bodies under one line or swath, fitted together."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from ...arrays import Array
from .joint import JointFit, fit_one_body, summarise
from .search import BodySearch, Model
from .shapes import THIN_FAULT, Body

#: The significance, in standard deviations, below which a body is taken for noise. Searching a
#: line of pure noise for its best body reaches about this one time in twenty.
DETECTED = 5.0

#: A further body is worth a row only if its peak is at least this share of the largest.
_SMALLEST_SHARE = 0.05
_APART = 0.5  # half-widths: two bodies that are closer are the halves of one misfit


def fit_several(
    search: BodySearch, shapes: Sequence[str], most: int, along: Array
) -> list[JointFit]:
    """Up to `most` bodies on a line, in order along it; always at least one.

    Bodies are added one at a time where the residual is strongest. Those that turn out to be
    noise are dropped only at the end, because until all are fitted each one looks like noise
    beside the others.
    """
    models = fit_one_body(search, shapes)
    most = min(most, (len(search.data) - max(search.orders) - 4) // 3)
    stages: list[Model] = []
    for _ in range(most - 1):
        last = stages[-1] if stages else _favoured(search, models)
        stages.append(_reseat(search, add_body(search, [last.bodies], shapes), shapes))
    for stage in reversed(stages):
        fits = summarise_each(search, stage.bodies, shapes, along)
        if _all_real(fits):
            return sorted(fits, key=lambda fit: fit.position)
    return [summarise(search, models, 0, along)]


def add_body(search: BodySearch, starts: Sequence[Sequence[Body]], shapes: Sequence[str]) -> Model:
    """The best model with one more body, listed last, than any of `starts` has."""
    models = [model for bodies in starts for model in _with_new_body(search, bodies, shapes)]
    return _favoured(search, models)


def summarise_each(
    search: BodySearch,
    bodies: Sequence[Body],
    shapes: Sequence[str],
    along: Array,
    across: Array | float = 0.0,
    count: int | None = None,
) -> list[JointFit]:
    """A result for each of the first `count` bodies, from the models in which its shape, one
    other's, or the regional order differs from the best."""
    count = len(bodies) if count is None else count
    if count > 1:
        for index in range(count):
            bodies = _favoured(search, _rivals(search, bodies, shapes, [index])).bodies
    models = _rivals(search, bodies, shapes, range(count))
    return [summarise(search, models, index, along, across) for index in range(count)]


def _rivals(
    search: BodySearch, bodies: Sequence[Body], shapes: Sequence[str], indices: Sequence[int]
) -> list[Model]:
    variants = dict.fromkeys(
        (*bodies[:index], bodies[index].reshaped(shape), *bodies[index + 1 :])
        for index in indices
        for shape in shapes
    )
    return search.refine([(variant, order) for variant in variants for order in search.orders])


def _with_new_body(
    search: BodySearch, bodies: Sequence[Body], shapes: Sequence[str]
) -> list[Model]:
    data = search.data
    left = data.gravity - sum(body.gravity(data.along, data.beside) for body in bodies)
    found = search.scan(left, search.orders, step=THIN_FAULT in shapes)
    pairs = product(zip(found, search.orders), shapes)
    return search.refine([([*bodies, new.reshaped(shape)], order) for (new, order), shape in pairs])


def _reseat(search: BodySearch, model: Model, shapes: Sequence[str]) -> Model:
    """Look for each body afresh beside the others: an early one may straddle two anomalies."""
    for _ in model.bodies:
        first, *others = model.bodies
        kept = _rivals(search, [*others, first], shapes, [len(others)])
        model = _favoured(search, kept + _with_new_body(search, others, shapes))
    return model


def _favoured(search: BodySearch, models: Sequence[Model]) -> Model:
    return models[search.rank(models).best_index]


def _all_real(fits: Sequence[JointFit]) -> bool:
    """Each body stands above the noise, and no two are merely the halves of one misfit."""
    bodies = [fit.body for fit in fits]
    peaks = np.abs([body.peak for body in bodies])
    apart = all(
        abs(one.position - other.position) > _APART * min(one.half_width, other.half_width)
        for one, other in combinations(bodies, 2)
    )
    strong = all(fit.significance >= DETECTED for fit in fits)
    return apart and strong and bool(peaks.min() >= _SMALLEST_SHARE * peaks.max())
