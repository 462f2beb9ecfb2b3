"""Formation tops from a 2D layered model that is tied to wells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array, rms
from ...choices import regional_order
from ...errors import InterpretationError
from ..fitting.observations import Observations
from .basement import BasementSearch
from .talwani import layer_gravity
from .wells import LEAST_CONTRAST, Well, mean_contrasts, proportions

_MOST_NODES = 140
_MOST_DATA = 260

#: As shares of the line: wells closer than the first see the same regional, and wells must
#: spread over the second for its slope to be carried on beyond them.
_APART, _SPREAD = 0.1, 0.25


@dataclass(frozen=True, eq=False)
class TopsFit:
    """Formation tops along a profile.

    Attributes
    ----------
    tops
        Metres, of shape (formations, distances given). NaN where there is no gravity.
    regional, fitted
        mGal: the datum with any regional; and that plus the 2D attraction of the section.
    rmse
        Of `fitted` against the data, in mGal.
    """

    tops: Array
    regional: Array
    fitted: Array
    rmse: float

    @property
    def basement(self) -> Array:
        return self.tops[-1]


@dataclass(frozen=True, eq=False)
class LayeredFit(TopsFit):
    """A `TopsFit`, with the section itself: `node_tops` at the distances `nodes`, straight between.

    `regional_order` is lower than was asked for if the wells cannot fix more.
    """

    nodes: Array
    node_tops: Array
    regional_order: int

    def tops_at(self, along: Any) -> Array:
        return np.array([np.interp(along, self.nodes, top) for top in self.node_tops])


def fit_layered(
    distance: Any, gravity: Any, wells: Sequence[Well], regional: str = "auto"
) -> LayeredFit:
    """Scale the wells' column along the line until its 2D attraction fits the gravity.

    All thicknesses scale together, in proportions that are blended between the wells, so the tops
    never cross and pass through every well. The basement is the smoothest that fits to within the
    noise, by Gauss-Newton steps. Densities do not vary along the line.

    Parameters
    ----------
    distance, gravity
        Metres and mGal, in any order and at any spacing. NaN marks a gap.
    regional
        ``auto`` is whatever the wells leave unexplained: a constant for one well, and straight
        from well to well for several. ``none`` takes the gravity as the basin's own. A polynomial
        needs more wells than its order.
    """
    data = Observations.on_line(distance, gravity).merged()
    contrasts = mean_contrasts(wells)
    nodes, drilled = _nodes(data, wells)
    shares, deep = proportions(wells, nodes), drilled[-1] > 0
    shares[:, deep] = drilled[:, deep] / drilled[-1, deep]
    if np.abs(contrasts @ np.diff(shares[1:], axis=0, prepend=0.0)).max() < LEAST_CONTRAST:
        raise InterpretationError(
            "The wells' formations have, together, no density contrast with the basement."
        )

    trend = _Trend(regional, data, nodes[~np.isnan(drilled[0])])
    fewer = data.averaged(_MOST_DATA)
    node_tops = (
        shares
        * BasementSearch(fewer, nodes, shares, contrasts, drilled[-1], trend(fewer.along)).solve()
    )

    left = data.gravity - layer_gravity(data.along, nodes, node_tops, contrasts)
    coefficients = (
        np.linalg.lstsq(trend(data.along), left, rcond=None)[0] if trend.order >= 0 else np.empty(0)
    )
    residual = left - trend(data.along) @ coefficients
    distance = np.asarray(distance, dtype=float)
    gap = np.where(np.isfinite(np.ma.filled(gravity, np.nan)), 0.0, np.nan)
    return LayeredFit(
        np.array([np.interp(distance, nodes, top) for top in node_tops]) + gap,
        trend(distance) @ coefficients + gap,
        np.interp(distance, data.along, data.gravity - residual) + gap,
        rms(residual),
        nodes,
        node_tops,
        trend.order,
    )


def _nodes(data: Observations, wells: Sequence[Well]) -> tuple[Array, Array]:
    """Some of the samples and all the wells; and the tops drilled at each node, or NaN."""
    nodes = data.thinned(_MOST_NODES).along
    step = data.span / (len(nodes) - 1)
    nodes = nodes[np.diff(nodes, prepend=-np.inf) > step / 20]
    places = np.array([well.position for well in wells])
    for index, place in enumerate(places):  # wells at one spot share a node
        places[index] = places[np.argmax(np.abs(places - place) < step / 50)]
    nodes = np.union1d(nodes[np.abs(nodes[:, None] - places).min(axis=1) > step / 4], places)
    drilled = np.full((len(wells[0].tops), len(nodes)), np.nan)
    for place in places:
        drilled[:, np.searchsorted(nodes, place)] = np.mean(
            [well.tops for well, at in zip(wells, places) if at == place], axis=0
        )
    return nodes, drilled


class _Trend:
    """The regionals that wells at these distances can fix. Called, it gives them as columns."""

    def __init__(self, regional: str, data: Observations, places: Array) -> None:
        self._knots = [places[0]]
        for place in places[1:]:
            if place - self._knots[-1] >= _APART * data.span:
                self._knots.append(place)
        self._scale, asked = data.span, regional_order(regional)
        self._through_wells = asked is None
        self.order = min(1 if asked is None else asked, len(self._knots) - 1)

    def __call__(self, along: Array) -> Array:
        first, last = self._knots[0], self._knots[-1]
        bends = []
        if self._through_wells:
            bends = [np.interp(along, self._knots, hat) for hat in np.eye(len(self._knots))[1:-1]]
            along = along if last - first >= _SPREAD * self._scale else np.clip(along, first, last)
        powers = np.vander((along - first) / self._scale, self.order + 1)
        return np.column_stack([powers, *bends])
