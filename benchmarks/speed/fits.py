"""The joint fits, against a loop of scipy's least squares with numerical derivatives."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import Any, Callable

import numpy as np
from scipy.optimize import least_squares

from qgis_gravity.arrays import Array
from qgis_gravity.inversion import fit_joint, fit_joint_each
from qgis_gravity.inversion.fitting.observations import Observations
from qgis_gravity.inversion.sources.joint_map import fit_on_map
from support.physics import EXPONENTS, bell, noise

PROFILES, SWATHS = 1000, 200
_ALONG = np.arange(121) * 100.0
_CELLS = [axis.ravel() for axis in np.meshgrid(np.arange(61) * 200.0, np.arange(-15, 16) * 200.0)]


def _model(shape: str, p: Sequence[float], along: Array, across: Array | None) -> Array:
    """Position, depth, peak, level and slope; on the map, then offset or turn, and cross slope."""
    distance, trend = along - p[0], p[3] + p[4] * along
    if across is not None:
        is_long = shape == "horizontal-cylinder"
        distance = (
            distance * np.cos(p[5]) + across * np.sin(p[5])
            if is_long
            else np.hypot(distance, across - p[5])
        )
        trend = trend + p[6] * across
    return bell(shape, distance, p[1], p[2]) + trend


def _survey(seed: int, along: Array, across: Array | None) -> Array:
    rng, shape = np.random.default_rng(seed), list(EXPONENTS)[seed % 3]
    miss = rng.uniform(-1, 1) * (0.7 if shape == "horizontal-cylinder" else 500)
    truth = (
        rng.uniform(5000, 7000),
        rng.uniform(600, 1200),
        rng.choice([-10, 10]),
        -30,
        2e-4,
        miss,
        1e-4,
    )
    return _model(shape, truth, along, across) + noise(rng, along.shape, 0.2)


def _peer(gravity: Array, along: Array, across: Array | None) -> float:
    """The depth of the best of three shapes, started from the peak."""
    level = float(np.median(gravity))
    peak = np.argmax(np.abs(gravity - level))
    start = [
        along[peak],
        1000,
        gravity[peak] - level,
        level,
        0,
        *([] if across is None else [0, 0]),
    ]
    fits = [
        least_squares(
            lambda p, shape=shape: _model(shape, p, along, across) - gravity, start, x_scale="jac"
        )
        for shape in EXPONENTS
    ]
    return abs(min(fits, key=lambda fit: fit.cost).x[1])


def _on_map(gravity: Array) -> float:
    """As in the product, the line's own fit gives the start."""
    on_line = _CELLS[1] == 0
    start = fit_joint(_CELLS[0][on_line], gravity[on_line], "auto", "linear").body
    swath = Observations.on_map(*_CELLS, gravity)
    return fit_on_map(swath, [start], "auto", "linear", _ALONG, 0 * _ALONG)[0].depth


def _race(
    name: str, surveys: list[Array], *runners: Callable[[list[Array]], list[float]]
) -> list[Any]:
    """They take five turns each, so that both meet the same load on the machine."""
    seconds, depths = np.zeros(2), np.zeros((2, 5, len(surveys) // 5))
    for turn in range(5):
        for index, runner in enumerate(runners):
            started = time.perf_counter()
            depths[index, turn] = runner(surveys[turn::5])
            seconds[index] += time.perf_counter() - started
    ours, theirs = 1000 * seconds / len(surveys)
    same = np.mean(np.abs(depths[0] / depths[1] - 1) < 1e-3)
    return [name, f"{ours:.1f} ms", f"{theirs:.1f} ms", f"{theirs / ours:.1f}x", f"{same:.1%}"]


def joint_fits() -> Iterator[Sequence[object]]:
    def peer(some: list[Array]) -> list[float]:
        return [_peer(each, _ALONG, None) for each in some]

    yield "Work", "Ours, each", "scipy, each", "Ratio", "Same depth within 0.1%"
    profiles = [_survey(seed, _ALONG, None) for seed in range(PROFILES)]
    yield _race(
        f"{PROFILES:,} profiles of {len(_ALONG)} samples, by `fit_joint_each`",
        profiles,
        lambda some: [fit.depth for fit in fit_joint_each(_ALONG, some, "auto", "linear")],
        peer,
    )
    yield _race(
        "The same, by a loop of `fit_joint`",
        profiles,
        lambda some: [fit_joint(_ALONG, each, "auto", "linear").depth for each in some],
        peer,
    )
    yield _race(
        f"{SWATHS} swaths of {len(_CELLS[0]):,} cells",
        [_survey(seed, *_CELLS) for seed in range(SWATHS)],
        lambda some: list(map(_on_map, some)),
        lambda some: [_peer(each, *_CELLS) for each in some],
    )
