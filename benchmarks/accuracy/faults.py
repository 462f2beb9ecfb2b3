"""The experiments of the paper on faults, over many draws; and the joint fit's intervals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Callable

import numpy as np

from qgis_gravity import InterpretationError
from qgis_gravity.arrays import Array
from qgis_gravity.inversion import FaultFit, fit_depth_dip, fit_fault
from support.physics import faulted_slab, noise

from ..report import spread

DRAWS = 200
X = np.arange(-20, 21) * 1000.0
_HEADINGS = "z (8 km)", "h (12 km)", "Dip (75)", "K (100 mGal)"


def _columns(
    fit: Callable[[Array, float], FaultFit], cases: Sequence[tuple[Array, float]]
) -> list[str]:
    found = []
    for gravity, origin in cases:
        with suppress(InterpretationError):
            fault = fit(gravity, origin).fault
            found.append([fault.upper / 1000, fault.lower / 1000, fault.angle, fault.amplitude])
    return [
        f"{len(found) / len(cases):.0%}",
        *(spread(each, ".1f") for each in np.transpose(found)),
    ]


def _depth_dip(gravity: Array, origin: float) -> FaultFit:
    return fit_depth_dip(X, gravity, origin)


def _noisy(share: float) -> Array:
    """The paper multiplies each value by 1 + share x (RND - 0.5)."""
    return faulted_slab(X) * (
        1 + share * np.random.default_rng(0).uniform(-0.5, 0.5, (DRAWS, len(X)))
    )


def fault_noise() -> Iterator[Sequence[object]]:
    yield "Noise", "Method", "Solved", *_HEADINGS
    for share in (0.05, 0.005):
        cases = [(gravity, 0.0) for gravity in _noisy(share)]
        yield f"{share:.1%}", "`depth-dip`", *_columns(_depth_dip, cases)
        yield (
            f"{share:.1%}",
            "`joint`",
            *_columns(lambda gravity, origin: fit_fault(X, gravity, "none", origin=origin), cases),
        )


def fault_origin() -> Iterator[Sequence[object]]:
    yield "Origin out by", "Noise", "Solved", *_HEADINGS
    for origin in (-500.0, 500.0):
        for share, draws in (0.0, 1), (0.005, DRAWS):
            cases = [(gravity, origin) for gravity in _noisy(share)[:draws]]
            yield f"{origin:+.0f} m", f"{share:.1%}", *_columns(_depth_dip, cases)


def fault_intervals() -> Iterator[Sequence[object]]:
    """How often each interval is given, and how often one that is given holds the truth."""
    yield "Noise", "Contrast and thickness", "Upper depth", "Lower depth", "Dip"
    x = np.linspace(-20_000, 20_000, 121)
    for cells in (0, 3):
        for slab in {}, {"density_contrast": 0.3, "thickness": 1000.0}:
            held: list[list[bool]] = [[], [], []]
            for seed in range(DRAWS):
                rng = np.random.default_rng(seed)
                upper = rng.uniform(1000, 2500)
                truth = upper, upper * rng.uniform(2, 4), rng.uniform(40, 140)
                gravity = (
                    faulted_slab(x, 4.0046, *truth) + 1e-4 * x + noise(rng, x.shape, 0.05, cells)
                )
                fit = fit_fault(x, gravity, **slab)
                for each, value, interval in zip(
                    held, truth, (fit.upper_interval, fit.lower_interval, fit.angle_interval)
                ):
                    if interval:
                        each.append(interval[0] <= value <= interval[1])
            yield (
                "correlated" if cells else "white",
                "given" if slab else "unknown",
                *(f"{np.mean(each):.0%} (given {len(each) / DRAWS:.0%})" for each in held),
            )
