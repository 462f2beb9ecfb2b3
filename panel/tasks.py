"""Sampling and fitting one line. What a task needs is taken from the layers before it starts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Callable, NamedTuple

import numpy as np
from qgis.core import QgsProcessingContext, QgsProject

from ..processing_algs.adapters.projector import known
from ..processing_algs.adapters.rasters import RasterSource
from ..processing_algs.adapters.sampling import Sampling
from ..processing_algs.inputs import Inputs
from ..processing_algs.job_algorithm import JobAlgorithm
from ..processing_algs.job_settings import job_reader
from ..qgis_gravity.arrays import Array
from ..qgis_gravity.errors import InputError
from ..qgis_gravity.sampling.absolute import check_is_anomaly
from ..qgis_gravity.sampling.grid import Grid
from ..qgis_gravity.sampling.lines import Line
from ..qgis_gravity.sampling.profile import Profile
from ..qgis_gravity.sampling.surface import Surface
from ..qgis_gravity.sections.section import Section, sections_of_rows
from ..qgis_gravity.sections.shapes import Shape
from ..qgis_gravity.sections.subsurface import shapes_of
from ..qgis_gravity.workflows.density.stored import Cut, Cutter
from ..qgis_gravity.workflows.shared.job import Job
from ..qgis_gravity.workflows.shared.log import Log
from ..qgis_gravity.workflows.shared.rows import Rows, sample_rows
from .kept.settings import stored_settings

OpenGrid = Callable[[RasterSource], Grid]


class Preview(NamedTuple):
    """The whole line, and the values along it of further rasters, by name.

    `cut` is through the density model, and `ground` is as in `Section`.
    """

    profile: Profile
    others: Mapping[str, Array]
    cut: Cut | None = None
    ground: Array | None = None


@dataclass(frozen=True)
class Request:
    """All that a fit needs, with no live layer in it. `record` is the kept line's attributes.

    Its `job` is made when it is first wanted, since that reads the wells. `notes` then fills.
    """

    line: Line
    crs: Any
    read_job: Callable[[], Job]
    sampling: Sampling
    record: Mapping[str, Any]
    notes: Sequence[tuple[str, str]]

    @cached_property
    def job(self) -> Job:
        return self.read_job()


@dataclass(frozen=True)
class Result:
    """`section` shows the whole line, and `rows` cover the stretch that was fitted.

    One that was read from the kept layers has no `request` and no rows.
    """

    section: Section
    shapes: Sequence[Shape]
    request: Request | None = None
    rows: Sequence[Rows] = ()
    fits: Mapping[str, Any] = field(default_factory=dict)
    messages: Sequence[str] = ()

    @property
    def has_lost_model(self) -> bool:
        """A model with no gravity under it gives a failed row in place of its blocks."""
        return self.request is not None and self.request.job.type.name == "model" and not self.fits


class Glance(NamedTuple):
    """What to show until the `request` has been fitted."""

    request: Request
    first_look: Result | None


def inputs_of(algorithm: Any, parameters: Mapping[str, Any]) -> Inputs:
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return Inputs(algorithm, parameters, context)


def preview_task(
    algorithm: JobAlgorithm,
    parameters: Mapping[str, Any],
    line: Line,
    crs: Any,
    others: Sequence[Any],
    cutter: Callable[[Any], Cutter] | None,
) -> Callable[[OpenGrid], Preview]:
    """`others` are raster layers."""
    sampling = Sampling.read(inputs_of(algorithm, parameters))
    crs, rasters = crs or known(sampling.raster.crs), [RasterSource.of(each) for each in others]

    def task(open_grid: OpenGrid) -> Preview:
        profile = next(sampling.sampler(crs, "cubic", open_grid).profiles([line]))
        if profile.problem:
            raise InputError(profile.problem)
        surfaces = {
            each.name: Surface(open_grid(each), crs, sampling.projector) for each in rasters
        }
        values = {name: each.at(profile.points) for name, each in surfaces.items()}
        if not cutter or crs is None:
            return Preview(profile, values)
        cut, ground = cutter(crs).through(profile.distance, profile.points), None
        if profile.dem and np.isfinite(heights := profile.dem.at(profile.points)).any():
            ground = np.column_stack([profile.distance, -heights])
        return Preview(profile, values, cut if cut.covered else None, ground)

    return task


def make_request(
    algorithm: JobAlgorithm, parameters: Mapping[str, Any], line: Line, crs: Any, **fixed: Any
) -> Request:
    """`fixed` is as for `job_reader`."""
    inputs, notes = inputs_of(algorithm, parameters), list[tuple[str, str]]()
    sampling = Sampling.read(inputs)
    crs = crs or known(sampling.raster.crs)
    read_job = job_reader(algorithm.JOB, inputs, crs, Log.deferred(notes), **fixed)
    record = {
        "algorithm": f"gravity:{algorithm.ID}",
        **stored_settings(QgsProject.instance(), parameters),
    }
    return Request(line, crs, read_job, sampling, record, notes)


def glance_or_fit(request: Request, open_grid: OpenGrid) -> Glance | Result:
    if not request.job.is_slow:
        return fit(request, open_grid)
    sampler = request.sampling.sampler(request.crs, request.job.interpolation, open_grid)
    whole = next(sampler.profiles([request.line]))
    job = request.job.suited_to(whole.surface, whole.dem, whole.points)
    rows = job.glance(whole.between(*request.sampling.stretch))
    sections = sections_of_rows(rows, request.sampling.projector.map_frame(request.crs))
    return Glance(request, Result(sections[0], shapes_of(sections[0])) if sections else None)


def fit(request: Request, open_grid: OpenGrid) -> Result:
    sampling, job = request.sampling, request.job
    sampler = sampling.sampler(request.crs, job.interpolation, open_grid)
    whole = next(sampler.profiles([request.line]))
    job = job.suited_to(whole.surface, whole.dem, whole.points)
    if job.needs_anomaly:
        check_is_anomaly(whole.gravity)
    start, end = sampling.stretch
    interpretation = job.interpret(whole.between(start, end))
    rows = [*interpretation.rows, *job.join(interpretation.links)]
    rows = [replace(each, values={**each.values, "line_id": request.line.line_id}) for each in rows]
    left_out = [
        *sample_rows(whole.between(-1, start - 1e-6), {}),
        *sample_rows(whole.between(end + 1e-6, float("inf")), {}),
    ]
    (section,) = sections_of_rows(rows + left_out, sampling.projector.map_frame(request.crs))
    messages = [sampler.unit_message, *sampler.warnings(), *(text for _, text in request.notes)]
    return Result(section, shapes_of(section), request, rows, interpretation.fits, messages)
