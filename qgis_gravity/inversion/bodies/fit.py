"""A body of finite size, fitted to the map about a line or to the line alone, with intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Array, rms
from ..fitting.contrast import Contrast, extremes, unsmoothed
from ..fitting.observations import Observations
from ..fitting.posterior import Estimate
from .model import PER_NEIGHBOUR, body_model, neighbours_gravity, solid_gravity
from .search import find_body
from .solid import CONTRAST, FLOOR, ROOF, TOP, Solid, areas
from .unseen import root_tip, spire_tip
from .window import CellReader

Interval = tuple[float, float]
RIVAL_NAMES = "shallowest top", "shallowest base", "deepest top", "deepest base"


@dataclass(frozen=True, eq=False)
class BodyFit:
    """A body, and how sure it is. An end of an interval that the data do not bound is infinite.

    Attributes
    ----------
    contrasts
        The least and the greatest size of contrast that the intervals allow for.
    rivals
        Other bodies that fit: those with the shallowest and the deepest top and base.
    cells, residual
        The data that it is judged by, and what it leaves of them.
    peak
        The range of the body's own gravity over those, in mGal.
    significance
        The anomaly's strength in standard deviations of the noise at its own wavelengths.
    is_strip
        Whether only a strip of the map along the line was fitted, as no one body explains more.
    stops_short
        Whether the survey ends on the body's flanks, so that the regional may hold deep mass.
    """

    solid: Solid
    top_interval: Interval
    base_interval: Interval
    volume_interval: Interval
    contrasts: Interval
    rivals: tuple[Solid, ...]
    cells: Observations
    residual: Array
    peak: float
    significance: float
    regional_order: int
    is_strip: bool
    stops_short: bool
    estimate: Estimate = field(repr=False)

    @property
    def rmse(self) -> float:
        return rms(self.residual)

    @property
    def neighbours(self) -> int:
        return (len(self.estimate.parameters) - len(self.solid.parameters)) // PER_NEIGHBOUR

    def background(self, along: Array, across: Array | float = 0.0) -> Array:
        """The regional, with the neighbouring anomalies."""
        return _background(self.estimate, self.solid, along, across)

    def anomaly(self, along: Array, across: Array | float = 0.0) -> Array:
        return solid_gravity(self.solid, along, across)


def fit_body(
    line: Observations,
    read: CellReader | None = None,
    regional: str = "auto",
    density_contrast: float | None = None,
    contrast_error: float | None = None,
    top: float | None = None,
    resolution: float = 0.0,
) -> BodyFit:
    """Fit the main anomaly on a line. See `solid` for the shape, and `unseen` for the intervals.

    Parameters
    ----------
    read
        Gives the cells of the map. Without it the body is a section, endless across the line; the
        intervals then also allow for one that is only as long as it is wide.
    resolution
        The spacing in metres of the stations behind the data, or else of its cells.
    """
    contrast = Contrast(abs(density_contrast) if density_contrast else None, contrast_error)
    search, best, others = find_body(line, read, regional, contrast, density_contrast or 0.0, top)
    solid, cells, form = search.solid(best), search.cells, search.form
    count = len(solid.parameters)
    rivals = contrast.rivals(best, CONTRAST)
    sizes = [math.exp(each.unknowns[CONTRAST]) for each in (best, *rivals)]
    # A thin, flat body and a thick, pointed one are far apart, which a linear spread would miss.
    flat = (best.holding(side, 0.0) for side in (ROOF, FLOOR) if best.parameters[side] > 0.15)
    rivals += filter(best.admits, flat)
    # Gravity hardly sees the floor, so the base may always be that of the flat floor of like mass.
    blunt = solid.centre_depth + math.sqrt(3) * solid.depth_spread
    if not form.on_map:
        model = body_model(replace(form, elongation=1.0), count, best.problem.data)
        rivals += [
            replace(each.problem, model=model).solve(each.parameters) for each in (best, *rivals)
        ]

    rivals += others

    def measures(rows: Array) -> Array:
        stacks = form.stack(rows[:, :count])
        volumes = (areas(stacks.x, stacks.y) * np.abs(stacks.load)).sum(axis=1)
        base = form.depths(rows)[1]
        return np.column_stack([rows[:, TOP], np.log(base), np.log(volumes) - rows[:, CONTRAST]])

    ends, models = extremes([best, *rivals], measures, abs(search.bump.peak))
    (top_lo, top_hi), (base_lo, base_hi), volumes = np.exp(np.minimum(ends.T, 50)).tolist()
    top_lo, top_hi = max(top_lo - form.offset, 0.0), top_hi - form.offset

    anomaly = solid_gravity(solid, cells.along, cells.beside)
    residual = cells.gravity - anomaly - _background(best, solid, cells.along, cells.beside)
    unseen = solid.axes[1] / 2, min(sizes), rms(residual)
    if top is None:
        top_lo = spire_tip(unsmoothed(top_lo, resolution), *unseen)
    # A base deeper than the data are wide is no different from a regional.
    base_hi = max(base_hi, root_tip(solid.base, *unseen))
    if search.stops_short:
        base_hi = volumes[1] = math.inf
    prior = form.free_to_lean(best.problem.prior)
    return BodyFit(
        solid,
        (top_lo, top_hi) if top is None else (top, top),
        (
            max(base_lo * min(blunt / solid.base, 1.0), top_lo),
            base_hi if base_hi < _width_of(cells) else math.inf,
        ),
        (volumes[0], volumes[1]),
        (min(sizes), max(sizes)),
        tuple(
            Solid(form, np.clip(each[:count], prior.lower[:count], prior.upper[:count]))
            for each in models[:, :2].reshape(4, -1)
        ),
        cells,
        residual,
        float(np.ptp(anomaly)),
        best.significance(solid_gravity(solid, best.problem.data.along, best.problem.data.beside)),
        best.regional_order(abs(search.bump.peak)) if search.order is None else search.order,
        search.is_strip,
        search.stops_short,
        best,
    )


def _width_of(cells: Observations) -> float:
    return max(cells.span, float(np.ptp(cells.beside)))


def _background(estimate: Estimate, solid: Solid, along: Array, across: Array | float) -> Array:
    beside = across + 0 * along if solid.form.on_map else None
    others = neighbours_gravity(estimate.parameters[len(solid.parameters) :], along, beside)[0]
    return others + estimate.coefficients @ estimate.problem.trend.rows(along, across)
