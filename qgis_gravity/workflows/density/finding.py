"""The job of finding the bodies on a map: a density model proposes them, and each is fitted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...density.propose import Proposal, line_across, propose
from ...interruption import report, stage
from ...inversion.fitting.given import PLAUSIBLE, USUAL
from ...layers.bodies import BODIES
from ...layers.density import FOUND_LINES
from ...layers.schema import FAILED
from ...sampling.lines import Line
from ...sampling.sampler import Sampler
from ..basins.outcrop import points_inside
from ..bodies.job import BodyJob
from ..bodies.settings import METHOD
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from .job import DensityJob
from .outputs import ModelledMap
from .settings import FIND_JOB

_MODELLING = 0.15  # the model's share of the work

#: Shares of a line's usual length. On a crowded map a fit may stray to a neighbour, or leave part
#: of the anomaly to the background, and then the next is tried.
_LENGTHS = 1.0, 0.65, 0.8

#: Factors between a fit and its proposal: within which no other line is tried, and beyond which
#: they are not of one anomaly.
_CLOSE, _ALIKE = 1.3, 3.0

#: An anomaly under this share of the strongest is left out, unless it stands clear of the
#: background by so many standard deviations.
_FAINT, _CLEAR = 1 / 3, 8.0

#: Of a bound on the contrast: the least that is allowed for, if the bound is an unusual one.
_LEAST_OF_BOUND = 0.25


class Found(NamedTuple):
    """A body. Its `job` gives its `rows` again on its `line`, and they include the line's own."""

    line: Line
    job: BodyJob
    rows: list[Rows]

    @property
    def body(self) -> Rows:
        return next(each for each in self.rows if each.layer == BODIES)

    def covers(self, points: Array) -> Array:
        """Whether each map point is within its widest outline."""
        rings = [each.coordinates for each in self.rows if each.values.get("widest")]
        return points_inside([each[:, :2] for each in rings if each is not None], points[:, :2])

    def holds(self, other: Found) -> bool:
        """Whether another is only a part of this one, as the lines along one belt are."""
        point = other.body.coordinates
        is_alike = self.body.values["peak_mgal"] * other.body.values["peak_mgal"] > 0
        return bool(is_alike and point is not None and self.covers(point)[0])

    def named(self, line_id: str) -> Found:
        rows = [replace(each, values={**each.values, "line_id": line_id}) for each in self.rows]
        return Found(replace(self.line, line_id=line_id), self.job, rows)


def distinct(bodies: Sequence[Found]) -> list[Found]:
    """The strongest first, without those that are parts of a stronger one."""
    kept: list[Found] = []
    for body in sorted(bodies, key=lambda each: -abs(each.body.values["peak_mgal"])):
        if not any(each.holds(body) for each in kept):
            kept.append(body)
    return kept


class Findings(NamedTuple):
    """The strongest body comes first, and its line is named 1."""

    bodies: list[Found]
    modelled: ModelledMap

    @property
    def rows(self) -> list[Rows]:
        return [rows for each in self.bodies for rows in each.rows]


@dataclass(frozen=True)
class FindJob(Job):
    """The settings are those of `find_bodies`."""

    type = FIND_JOB

    density_contrast: float | None = None
    contrast_error: float | None = None
    min_contrast: float | None = None
    max_contrast: float | None = None
    max_depth: float | None = None
    cell_size: float | None = None
    noise: float | None = None
    observation_height: float | None = None
    most_bodies: int = 20

    def __post_init__(self) -> None:
        super().__post_init__()
        self._modelling()

    def find(self, sampler: Sampler, extent: Sequence[float] | None, log: Log) -> Findings:
        """`sampler` takes lines in the grid's own CRS, with this job's `interpolation`."""
        self.warn_of_idle(log.warn)
        with stage(0.0, _MODELLING):
            modelled = self._modelling().map(sampler.surface, sampler.dem, extent, log)
        proposals = propose(modelled.inversion, float(modelled.survey.heights.clearance.mean()))
        waiting, tried, end = list(proposals), 0, _MODELLING
        fitted: list[Found] = []
        while waiting and tried < self.most_bodies:
            start, end = end, end + (1 - end) / min(len(waiting), self.most_bodies - tried)
            report(start)
            proposal, tried = waiting.pop(0), tried + 1
            others = [each for each in proposals[: 3 * self.most_bodies] if each is not proposal]
            with stage(start, end):
                body = self._fit(proposal, others, modelled, sampler)
            if body:
                fitted.append(body)
                rest = proposal.rest(body.covers(modelled.window.points_of(proposal.places)))
                if rest and abs(rest.peak) > _FAINT * abs(proposals[0].peak):
                    waiting = sorted([*waiting, rest], key=lambda each: -abs(each.peak))
        found = distinct(fitted)
        log.info(
            f"The model shows {tried + len(waiting)} anomalies. Of the {tried} that were fitted, "
            f"{len(found)} are bodies that stand out from the background."
        )
        if waiting:
            log.warn("The weaker anomalies were not fitted. Allow more bodies, or give an extent.")
        return Findings([each.named(str(rank)) for rank, each in enumerate(found, 1)], modelled)

    def _modelling(self) -> DensityJob:
        least, greatest = self.min_contrast, self.max_contrast
        if self.density_contrast:
            size = abs(self.density_contrast)
            least = min(-size, 2 * (greatest or 0.0)) if least is None else least
            greatest = max(size, 2 * least) if greatest is None else greatest
        return DensityJob(
            least, greatest, self.max_depth, self.cell_size, self.noise, self.observation_height
        )

    def _fit(
        self, proposal: Proposal, others: list[Proposal], modelled: ModelledMap, sampler: Sampler
    ) -> Found | None:
        """The fit that is most like the proposal.

        None if there is no body there, or only what may be the background's own bump.
        """
        is_faint = any(abs(proposal.peak) < _FAINT * abs(each.peak) for each in others)
        least, greatest = modelled.inversion.bounds
        job = self.body_job(1, greatest) if proposal.peak > 0 else self.body_job(-1, -least)
        window, best, closest = modelled.window, None, _ALIKE
        stronger = [each.centre for each in others if each.peak / proposal.peak > 1]
        stronger_points = window.points_of(np.reshape(stronger, (-1, 2)))
        for share in _LENGTHS:
            ends = line_across(proposal, others, modelled.inversion.mesh, share)
            line = Line("", 1, window.points_of(ends))
            profile = next(sampler.profiles([line]))
            suited = job.suited_to(profile.surface, profile.dem, profile.points)
            values = {"part": 1, "contrast": job.density_contrast, "error_pc": job.contrast_error}
            fitted = suited.interpret(profile)
            rows = [*fitted.rows, Rows(FOUND_LINES, values, line.vertices)]
            found = Found(line, job, rows)
            body = found.body
            if body.values["status"] == FAILED or body.coordinates is None:
                break
            place = window.places_of(body.coordinates[:, :2])[0]
            factor = proposal.unlikeness(place, body.values["peak_mgal"], modelled.inversion)
            # A body that takes in a stronger one would give that one's top at this one's place.
            if factor < closest and not found.covers(stronger_points).any():
                is_clear = fitted.fits[METHOD.name].significance >= _CLEAR
                best, closest = found if is_clear or not is_faint else None, factor
            if closest < _CLOSE:
                break
        return best

    def body_job(self, sign: int, bound: float) -> BodyJob:
        """For a body of this sign, on whose side the model has a `bound` of this size.

        It has the contrast that was given; or else the range that the bounds leave, if that is not
        the one that a fit assumes anyway.
        """
        size, error = self.density_contrast, self.contrast_error
        if not size:
            least = min(sign * (each or 0.0) for each in (self.min_contrast, self.max_contrast))
            size, error = None, None
            if least > 0 or not USUAL <= bound <= PLAUSIBLE[1]:
                least = least if least > 0 else _LEAST_OF_BOUND * bound
                size = float(f"{math.sqrt(least * bound):.3g}")
                error = float(np.clip(round(100 * (1 - least / size)), 0, 90))
        return BodyJob(
            density_contrast=math.copysign(size, sign) if size else None,
            contrast_error=error,
            observation_height=self.observation_height,
        )
