"""Finding the most probable body: a rough fit from two starts, and then a fine one."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...choices import regional_order
from ...errors import InterpretationError
from ..fitting.contrast import Contrast
from ..fitting.covariance import Covariance
from ..fitting.observations import Observations
from ..fitting.posterior import CURVATURES, NEARLY_AS_CLOSE, Estimate, Prior, Problem, Trend
from .model import PER_NEIGHBOUR, body_model, neighbour_prior, solid_gravity
from .solid import HARMONICS, SHEAR, SIZE, STRETCH, THICKNESS, Form, Solid, X, Y
from .start import Bump, dipping_start, main_bump, starts
from .window import (
    CellReader,
    cells_about,
    has_data,
    margin_of,
    most_telling,
    outside_by,
    stops_short,
)

_ROUGH_CELLS, _FINE_CELLS, _SECTION_SAMPLES = 260, 520, 200
_FEWEST_CELLS, _FEWEST_SAMPLES = 40, 10

#: Of the anomaly's peak: the noise that the rough fit assumes, and a residual that may be a
#: neighbour.
_ROUGH_NOISE, _NEIGHBOUR = 0.05, 0.1
_MOST_NEIGHBOURS = 3

#: RMS misfits over the peak. Above the first, one body does not explain the map. Above the second
#: the misfit is more than a survey's noise, and so is mostly the model's own error.
POOR_FIT, _MODEL_ERROR = 0.08, 0.015

#: Within this ratio of RMS misfit, a plane is preferred to a curved regional.
_AS_CLOSE = 1.15
_SHORT_NOISE = 0.25  # half-widths: noise no smoother than this cannot stand in for the anomaly
_DEEP = 2.5  # half-widths: the thickness from which a deep body is sought

#: Of its peak. A body whose gravity nowhere falls below this is mostly a shift of the regional.
MOST_AT_EDGE = 0.3


@dataclass
class Search:
    """`cells` is all the data that the body is judged by, of which some are fitted."""

    bump: Bump
    form: Form
    body: Prior
    order: int | None  # of the regional; None for automatic
    cells: Observations
    neighbours: Prior
    is_strip: bool = False
    stops_short: bool = False

    def solid(self, estimate: Estimate) -> Solid:
        return Solid(self.form, estimate.parameters[: len(self.body.mean)])

    def anomaly(self, estimate: Estimate) -> Array:
        data = estimate.problem.data
        return solid_gravity(self.solid(estimate), data.along, data.beside)

    def off_data(self, estimate: Estimate) -> float:
        """The share of the outline."""
        return float(1 - has_data(self.cells, self.solid(estimate).widest).mean())

    def prior(self, data: Observations, trend: Trend, curvature: float) -> Prior:
        restraint = curvature * abs(self.bump.peak) if self.order is None else None
        return self.body.joined(self.neighbours).joined(trend.prior(data, restraint))

    def problem(self, data: Observations, form: Form) -> Problem:
        trend = Trend.over(data, 2 if self.order is None else self.order)
        noise = Covariance(_ROUGH_NOISE * abs(self.bump.peak))
        model = body_model(form, len(self.body.mean), data)
        return Problem(data, model, trend, self.prior(data, trend, CURVATURES[0]), noise)

    def rough(self, start: Array, is_first: bool = False, held: int | None = None) -> Estimate:
        data = (
            self.cells.spread_evenly(_ROUGH_CELLS)
            if self.form.on_map
            else self.cells.averaged(_SECTION_SAMPLES)
        )
        problem = self.problem(data, self.form.coarse())
        if is_first and self.form.on_map:  # a ragged outline would catch on the neighbours
            deviation = problem.prior.deviation.copy()
            deviation[HARMONICS : len(self.body.mean)] /= 10
            problem = replace(problem, prior=problem.prior._replace(deviation=deviation))
        if held is not None:
            problem = replace(problem, prior=problem.prior.holding(held, start[held]))
        return problem.solve(start)

    def with_neighbours(self, estimate: Estimate) -> Estimate:
        """Add a point mass wherever the residual has a distinct peak well outside the body."""
        while len(self.neighbours.mean) < _MOST_NEIGHBOURS * PER_NEIGHBOUR:
            solid, data = self.solid(estimate), estimate.problem.data
            apart = outside_by(solid.widest, data.along, data.beside)
            size = np.abs(estimate.residual) * (
                apart > 0.5 * solid.centre_depth + 0.15 * solid.axes[1]
            )
            at = int(size.argmax())
            if size[at] < _NEIGHBOUR * abs(self.bump.peak):
                break
            y = 0.0 if data.across is None else data.across[at]
            depth = min(apart[at], self.form.scale)
            before, new = (
                self.neighbours,
                neighbour_prior(estimate.residual[at], data.along[at], y, depth),
            )
            self.neighbours = before.joined(new)
            trial = self.rough(np.append(estimate.parameters, new.mean))
            if np.sum(trial.residual**2) > 0.8 * np.sum(estimate.residual**2):
                self.neighbours = before
                break
            estimate = trial
        return estimate

    def fine(self, rough: Estimate, smoothest: float = 1.0) -> Estimate:
        """`smoothest` is the longest correlation that the noise may have, in half-widths."""
        data, solid = rough.problem.data, self.solid(rough)
        if self.form.on_map:
            data = most_telling(self.cells, solid, _FINE_CELLS)
        problem = self.problem(data, self.form)
        level = max(float(np.std(rough.residual)), 0.005 * abs(self.bump.peak))
        estimate = replace(problem, noise=Covariance(2 * level)).solve(rough.parameters, 12)
        priors = [self.prior(data, problem.trend, each) for each in CURVATURES]
        longest = smoothest * min(self.form.scale, data.span / 6)
        return estimate.with_likeliest_noise(priors, longest).solve(estimate.parameters, 15)


class Found(NamedTuple):
    """`others` are bodies of quite another kind that fit nearly as well."""

    search: Search
    best: Estimate
    others: list[Estimate]

    @property
    def misfit(self) -> float:
        """RMS over the range of the body's own anomaly."""
        return self.best.rmse / float(np.ptp(self.search.anomaly(self.best)))


def find_body(
    line: Observations,
    read: CellReader | None,
    regional: str,
    contrast: Contrast,
    sign: float,
    top: float | None,
) -> Found:
    """On the map if its cells can be `read`, or else as a section.

    Where one body cannot explain the whole of an anomaly, such as a belt that swells and pinches,
    it is fitted to a strip along the line.
    """
    order = regional_order(regional)
    if len(line) < _FEWEST_SAMPLES and not read:
        raise InterpretationError(
            f"Only {len(line)} samples hold gravity, and a body needs at least {_FEWEST_SAMPLES}."
        )
    bump = main_bump(line, 1 if order is None else min(order, 1), sign)
    scale, sign = bump.half_width, math.copysign(1, bump.peak)
    form = Form(scale, sign) if read else Form.in_section(scale, sign)
    prior = form.prior(bump.position, contrast.prior, top)
    guesses = starts(form.coarse(), prior.mean, bump, top is not None)

    def begin(cells: Observations, is_strip: bool = False) -> tuple[Search, Estimate]:
        search = Search(bump, form, prior, order, cells, Prior.of(), is_strip)
        estimate = min((search.rough(each, True) for each in guesses), key=lambda each: each.cost)
        return search, search.with_neighbours(estimate)

    if not read:
        return _best_of(*begin(line), guesses[-1])
    start, end = np.clip(line.ends, bump.position - 5 * scale, bump.position + 5 * scale)
    search, estimate = begin(read(start, end, min(4 * scale, (end - start) / 2)))
    for _ in range(3):  # a long body draws the window out along itself
        solid = search.solid(estimate)
        search.cells = cells_about(solid, margin_of(solid, line.ends), read)
        if len(search.cells) < _FEWEST_CELLS:
            raise InterpretationError(
                "Too few cells about the anomaly hold data. Use a finer grid."
            )
        estimate = search.with_neighbours(search.rough(estimate.parameters))
        if search.solid(estimate).axes[0] < 1.15 * solid.axes[0]:
            break
    search.stops_short = stops_short(search.cells, search.solid(estimate))
    if search.stops_short and order is None:  # a curve in the regional could not be told from it
        search.order = 1
        estimate = search.rough(estimate.parameters)
    whole = _best_of(search, estimate, guesses[-1])
    if whole.misfit <= POOR_FIT:
        return whole
    strip = _best_of(*begin(read(start, end, scale), True), guesses[-1])
    return strip if strip.misfit < whole.misfit else whole


def _best_of(search: Search, rough: Estimate, deep: Array) -> Found:
    """Weighed against a sheet that dips gently, which leans too far for the usual prior."""
    found = _finish(search, rough, deep)
    start = dipping_start(search.solid(rough), rough.problem.data)
    if start is None:
        return found
    sheet = replace(search, body=search.form.free_to_lean(search.body))
    start = np.append(start, rough.parameters[len(start) :])
    other = sheet.rough(sheet.rough(start, True, THICKNESS).parameters)
    if other.cost > rough.cost:
        return found
    other = sheet.fine(other, _SHORT_NOISE)
    if NEARLY_AS_CLOSE * other.rmse < found.best.rmse:
        return Found(sheet, other, [])
    return found._replace(others=found.others + [other] * (other.rmse < found.best.rmse))


def _finish(search: Search, rough: Estimate, deep: Array) -> Found:
    """The fine fit, weighed against a deep, narrow body on a plane.

    A wide, thin body on a curved regional has much the same gravity as that, above all in a
    survey that stops short of the background.
    """
    best, size = search.fine(rough), abs(search.bump.peak)
    if best.rmse < _MODEL_ERROR * size:
        return Found(search, best, [])
    others = []
    if search.form.on_map:
        # Noise as smooth as the anomaly excuses a fit from following it, so that fit is a rival.
        others, best = [best], search.fine(best, _SHORT_NOISE)
    plain = replace(search, order=1 if search.order is None else search.order)
    start = np.append(deep, best.parameters[len(deep) :])
    start[_placing(search.form)] = best.parameters[_placing(search.form)]
    start[[THICKNESS, SIZE]] = math.log(_DEEP * search.form.scale), start[SIZE] - 0.4
    other = plain.rough(plain.rough(start, True, THICKNESS).parameters, held=THICKNESS)
    other = plain.fine(other, _SHORT_NOISE)
    anomaly, allowed = np.abs(plain.anomaly(other)), 1 / _AS_CLOSE
    if search.order is None and best.regional_order(size) > 1:
        allowed = _AS_CLOSE
    if search.stops_short and search.off_data(other) < search.off_data(best):
        allowed = NEARLY_AS_CLOSE  # a sheet that spreads past the data is imitating a regional
    if anomaly.min() < MOST_AT_EDGE * anomaly.max() and other.rmse < allowed * best.rmse:
        search, best, other = plain, other, best
    return Found(search, best, others + [other] * (other.rmse < NEARLY_AS_CLOSE * best.rmse))


def _placing(form: Form) -> list[int]:
    return [X, Y, STRETCH, SHEAR] if form.on_map else [X]
