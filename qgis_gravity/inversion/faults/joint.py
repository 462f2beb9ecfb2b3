"""The joint fit of a fault: slab, origin, level and regional together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...units import check_density_contrast
from ..fitting.model_choice import rank
from ..fitting.observations import Observations, misfit
from ..fitting.regional import Regional
from .region import confidence_region
from .search import FaultSearch
from .slab import Fault, Trace, slab_amplitude

_MOST_SAMPLES = 1000
_WIDEST_DIP = 50.0  # degrees: an interval wider than this says nothing of the dip

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class FaultFit:
    """A fault and how well it explains the data. The fields are as in `SourceFit`."""

    fault: Fault
    regional_order: int
    regional: Array
    fitted: Array
    rmse: float


@dataclass(frozen=True, eq=False)
class JointFaultFit(FaultFit):
    """A `FaultFit` with 95% intervals. None marks what the data do not resolve.

    Attributes
    ----------
    lower_interval
        None if the downthrown slab may be at any depth, as for a plain step. `fault.lower` then
        means nothing.
    angle_interval
        Of `fault.angle`. If it holds 90, the fault may be normal or reverse.
    amplitude_interval
        Of K's size. None if a larger K with a smaller throw always fits as well.
    significance
        The anomaly's strength in standard deviations of the noise at its own wavelengths.
    """

    upper_interval: Interval
    lower_interval: Interval | None
    angle_interval: Interval | None
    amplitude_interval: Interval | None
    significance: float
    polynomial: Regional
    #: The range of the fault's anomaly over the data, in mGal.
    relief: float
    #: The best fault of finite throw, even where a step was preferred.
    finite: Fault = field(repr=False)


def fit_fault(
    distance: Any,
    gravity: Any,
    regional: str = "auto",
    *,
    origin: float | None = None,
    density_contrast: float | None = None,
    thickness: float | None = None,
) -> JointFaultFit:
    """Fit a faulted thin slab and a polynomial regional to a profile square to the strike.

    Parameters
    ----------
    distance, gravity
        Metres and mGal, in any order and at any spacing. NaN marks a gap.
    regional
        As for `fit_joint`. ``none`` says that the level is the slab's own, pi K far from the
        fault, which is never so on a Bouguer map.
    origin
        The distance of the fault's surface trace, if it is mapped.
    density_contrast, thickness
        g/cm3 and metres. Together they fix K, and so the throw. A dense slab raised on one side
        gives the same curve as a light slab raised on the other: it is taken to be dense unless
        the contrast is negative.
    """
    trace = None if origin is None else Trace(origin)
    line, along = Observations.on_line(distance, gravity), np.asarray(distance, dtype=float)
    return fit_fault_on_line(line, along, regional, trace, density_contrast, thickness)


def fit_fault_on_line(
    line: Observations,
    along: Array,
    regional: str,
    trace: Trace | None,
    density_contrast: float | None,
    thickness: float | None,
) -> JointFaultFit:
    """With its curves at the distances `along`."""
    if trace and not math.isfinite(trace.distance):
        raise InputError(f"The origin must be a distance along the line; found {trace.distance:g}.")
    data = line.thinned(_MOST_SAMPLES)
    search = FaultSearch(data, regional, trace, known_amplitude(density_contrast, thickness))
    return fit_from(search, search.scan(), density_contrast, along, 0.0)


def known_amplitude(density_contrast: float | None, thickness: float | None) -> float | None:
    """K, if both are given. 0 stands for not given."""
    check_density_contrast(density_contrast)
    if thickness and not (math.isfinite(thickness) and thickness > 0):
        raise InputError(f"The thickness must be a length in metres; found {thickness:g}.")
    return slab_amplitude(density_contrast, thickness) if density_contrast and thickness else None


def fit_from(
    search: FaultSearch,
    guesses: Sequence[Fault],
    contrast: float | None,
    along: Array,
    across: Array | float,
) -> JointFaultFit:
    """The best fault that is found from these `guesses`, with its curves at the given points."""
    data, models = search.data, search.optima(guesses)
    ranking = rank([model.solution for model in models], data)
    region = confidence_region(search, models, ranking)
    best = models[ranking.best_index]
    fault, order = best.fault, best.solution.order
    if order >= 0 and fault.amplitude * (contrast or 1.0) < 0:
        fault = fault.mirrored()

    anomaly = fault.gravity(data.along, data.beside)
    polynomial = search.basis.fit(data.gravity - anomaly, order)
    trend, own = polynomial(along, across), search.basis.remove(anomaly, max(order, 0))
    finite = [pair for pair in zip(ranking.weights, models) if not pair[1].is_step]

    # A slab deeper than the line is long cannot be told from a regional, however well it fits.
    sees_lower = not region.allows_step and region.lower[1] < data.span
    low, high = sorted(90 + fault.side * tilt for tilt in region.tilt)
    sees_dip = (sees_lower or search.trace is not None) and high - low < _WIDEST_DIP
    sees_size = search.amplitude is not None or not region.allows_no_throw
    return JointFaultFit(
        fault,
        order,
        trend,
        trend + fault.gravity(along, across),
        misfit(anomaly + best.solution.residual, anomaly)[0],
        upper_interval=region.upper,
        lower_interval=region.lower if sees_lower else None,
        angle_interval=(low, high) if sees_dip else None,
        amplitude_interval=region.amplitude if sees_size else None,
        significance=ranking.noise.significance_of(own),
        polynomial=polynomial,
        relief=float(np.ptp(anomaly)),
        finite=max(finite, key=lambda pair: pair[0])[1].fault,
    )
