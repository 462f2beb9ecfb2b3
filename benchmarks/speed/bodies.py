"""The fit of a body, against scipy's least squares with numerical derivatives."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from unittest.mock import patch

import numpy as np
from scipy.optimize import least_squares

from qgis_gravity.arrays import Array
from qgis_gravity.inversion.bodies import model
from qgis_gravity.inversion.bodies.laminae import laminae_gravity
from qgis_gravity.inversion.bodies.solid import Form
from qgis_gravity.inversion.fitting.observations import Observations
from qgis_gravity.inversion.fitting.posterior import Estimate, Model, Problem
from qgis_gravity.workflows.bodies.job import BodyJob
from support.solids import prism_body

from ..accuracy.peers import harmonica_gravity

BODIES = 12
_own_solve = Problem.solve


def _with_plain_model(form: Form, count: int, data: Observations) -> Model:
    """Our model, which also carries its gravity alone, so that the peer pays for no derivative."""

    def gravity(parameters: Array) -> Array:
        stack = form.stack(parameters[:count])
        own = laminae_gravity(stack, data.along, data.beside + 0 * data.along, kind=float)[0]
        return own + model.neighbours_gravity(parameters[count:], data.along, data.across)[0]

    ours = model.body_model(form, count, data)
    ours.gravity = gravity  # type: ignore[attr-defined]
    return ours


def _by_scipy(problem: Problem, start: Array, most_steps: int = 25) -> Estimate:
    """The same data, priors, bounds and noise; it stops at the same relative fall in the cost."""
    prior, rows = problem.prior, problem.trend.rows(problem.data.along, problem.data.beside)
    unknowns, free = _own_solve(problem, start, 0).unknowns, prior.deviation > 0

    def misfit(values: Array) -> Array:
        unknowns[free] = values
        gravity = problem.model.gravity(unknowns[: -len(rows)])  # type: ignore[attr-defined]
        left = problem.data.gravity - gravity - unknowns[-len(rows) :] @ rows
        apart = (values - prior.mean[free]) / prior.deviation[free]
        return np.append(problem.noise.whiten(left[None]), apart)

    # As steps from the start, so that the first is no longer than one deviation.
    first, scale = unknowns[free], prior.deviation[free]
    bounds = [(each[free] - first) / scale + 0.1 for each in (prior.lower, prior.upper)]
    steps = least_squares(
        lambda steps: misfit(first + scale * (steps - 0.1)),
        0 * first + 0.1,
        bounds=bounds,
        ftol=1e-4,
    ).x
    unknowns[free] = first + scale * (steps - 0.1)
    return _own_solve(problem, unknowns, 0)


def body_fit() -> Iterator[Sequence[object]]:
    yield (
        "Work",
        "Ours, each",
        "Slowest",
        "scipy, each",
        "Ratio",
        "Error in the top: ours",
        "scipy's",
    )
    seconds, tops = np.zeros((2, BODIES)), np.zeros((2, BODIES))
    for seed in range(BODIES):
        truth = prism_body(seed, attraction=harmonica_gravity)
        for index, solve in enumerate((_own_solve, _by_scipy)):
            with (
                patch.object(Problem, "solve", solve),
                patch("qgis_gravity.inversion.bodies.search.body_model", _with_plain_model),
            ):
                started = time.perf_counter()
                tops[index, seed] = (
                    truth.scene.rows(BodyJob(truth.contrast))[0]["top_m"] / truth.top
                )
                seconds[index, seed] = time.perf_counter() - started
    ours, theirs = seconds.mean(axis=1)
    yield (
        "A body with its intervals, from the line to its rows",
        *(f"{each:.2f} s" for each in (ours, seconds[0].max(), theirs)),
        f"{theirs / ours:.1f}x",
        *(f"{each:.1%}" for each in np.median(np.abs(tops - 1), axis=1)),
    )
