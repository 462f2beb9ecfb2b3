"""Nettleton's plot: the Bouguer anomaly at several densities, over the hills."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..files import staged
from ..reduction.density import DensityEstimate
from ..workflows.reduction.job import Hills
from .palette import BLUE, GREY

_STEPS = -0.6, -0.3, 0.0, 0.3, 0.6  # g/cm3 from the estimate
_AROUND, _ON_PROFILE = 300, 35  # stations: enough for a few hills, and few enough to follow


@contextmanager
def staged_nettleton_plot(path: Path, hills: Hills) -> Iterator[None]:
    from matplotlib.figure import Figure

    figure = Figure((11, 5.5), facecolor="white", constrained_layout=True)
    if hills.estimate:
        cells = figure.add_gridspec(2, 2, width_ratios=(3, 2), height_ratios=(5, 2))
        above = figure.add_subplot(cells[0, 0])
        _draw_profile(above, figure.add_subplot(cells[1, 0], sharex=above), hills, hills.estimate)
        _draw_correlation(figure.add_subplot(cells[:, 1]), hills.estimate)
    else:
        figure.text(0.5, 0.5, f"The survey cannot tell the density: {hills.failure}.", ha="center")
    with staged(path) as stand_in:
        figure.savefig(stand_in, dpi=150)
        yield


def _profile(places: Array, estimate: DensityEstimate) -> tuple[Array, Array]:
    """The stations near a line through the sharpest hill or valley, and how far along it."""
    plan = places[:, :2] - places[estimate.used[np.abs(estimate.hills).argmax()], :2]
    around = np.argsort(np.hypot(*plan.T))[:_AROUND]
    along, across = np.linalg.svd(plan[around], full_matrices=False)[2] @ plan.T
    near = around[np.argsort(np.abs(across[around]))[:_ON_PROFILE]]
    near = near[np.argsort(along[near])]
    return near, along[near] - along[near[0]]


def _draw_profile(above: Any, below: Any, hills: Hills, estimate: DensityEstimate) -> None:
    stations, distance = _profile(hills.places, estimate)
    for step in _STEPS:
        density = estimate.density + step
        anomaly = (hills.gravity - density * hills.rock)[stations]
        colour, width = (GREY, 0.9) if step else (BLUE, 2.0)
        above.plot(distance, anomaly, ".-", color=colour, linewidth=width, markersize=4)
        above.text(distance[-1], anomaly[-1], f"  {density:.2f}", color=colour, va="center")
    above.set(title="The right density neither copies the ground nor mirrors it")
    above.set(ylabel="Bouguer anomaly (mGal)", xmargin=0.09)
    above.tick_params(labelbottom=False)
    below.plot(distance, hills.places[stations, 2], ".-", color="black", linewidth=1, markersize=4)
    below.set(xlabel="Distance along a strip through the sharpest relief (m)", ylabel="Height (m)")


def _draw_correlation(axes: Any, estimate: DensityEstimate) -> None:
    reach = max(_STEPS[-1], estimate.high - estimate.low)
    densities = estimate.density + np.linspace(-reach, reach, 201)
    axes.axvspan(estimate.low, estimate.high, color=BLUE, alpha=0.2, linewidth=0)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.plot(densities, [estimate.correlation(each) for each in densities], color=BLUE)
    axes.set(
        title=f"{estimate.density:.2f} (95%: {estimate.low:.2f} to {estimate.high:.2f}), "
        f"from {len(estimate.used):,} stations",
        xlabel="Density (g/cm\N{SUPERSCRIPT THREE})",
        ylabel="Correlation of the local anomaly with the local relief",
    )
