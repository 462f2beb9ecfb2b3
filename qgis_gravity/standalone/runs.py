"""Running a job that is named, with settings that may be files or data frames."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..choices import JOBS, check_choice
from ..errors import InputError
from ..formats.wells.boreholes import read_wells
from ..layers.lines import CROSS_LINES
from ..layers.schema import Layer
from ..sampling.sampler import ground_of
from ..workflows.cross_lines import cross_line_rows
from ..workflows.faults import FaultJob
from ..workflows.job import Job, SampleJob, run
from ..workflows.log import Log
from ..workflows.rows import Rows
from ..workflows.sources import SourceJob
from ..workflows.tops import TopsJob
from .inputs import Survey
from .projector import PyprojProjector, parse_crs
from .tables import open_table
from .vectors import lines_of, read_lines

JOB_TYPES: dict[str, type[Job]] = {
    "samples": SampleJob,
    "sources": SourceJob,
    "faults": FaultJob,
    "tops": TopsJob,
}


@dataclass(frozen=True)
class Results:
    layers: tuple[Layer, ...]
    rows: list[Rows]
    crs: Any


def run_job(
    name: str, settings: Mapping[str, Any], opening: AbstractContextManager[Survey], log: Log
) -> Results:
    """`settings` are the job's own, but that wells and mapped faults are yet to be read."""
    job_type = JOB_TYPES[check_choice("job", name, ("samples", *JOBS))]
    with opening as survey:
        job = job_type(**_with_layers_read(dict(settings), survey.crs, log))
        return Results(job.layers, list(run(job, survey.profiles, log.warn)), survey.crs)


def _with_layers_read(settings: dict[str, Any], crs: Any, log: Log) -> dict[str, Any]:
    projector = PyprojProjector()
    if "wells" in settings:
        table, wells_crs = open_table(settings["wells"]), settings.pop("wells_crs", None)
        wells = read_wells(
            table,
            settings.pop("wells_columns", None),
            wells_crs and parse_crs(wells_crs),
            settings.pop("top_units", "auto"),
            settings.pop("wells_distance_units", "auto"),
            settings.pop("basement", None),
        )
        log.report(wells.summary, table.notes)
        settings["wells"] = wells.in_crs(crs, projector)
    mapped = settings.pop("fault_traces", None)
    if mapped is not None:
        frame = read_lines(mapped, log)
        traces = list(lines_of(frame))
        if crs is None:
            raise InputError("To find where mapped faults cross the profiles, those need a CRS.")
        if frame.crs is None:
            log.warn("The mapped faults have no CRS, and are taken to be in that of the lines.")
        transform = projector.transform(frame.crs or crs, crs)
        settings["traces"] = [np.column_stack(transform(*trace.vertices.T)) for trace in traces]
    return settings


def run_cross_lines(
    guides: Any,
    interval: float,
    length: float,
    id_field: str | None,
    layer: str | None,
    crs: Any,
    log: Log,
) -> Results:
    frame = read_lines(guides, log, layer, crs)
    lines = lines_of(frame, id_field)
    rows = cross_line_rows(
        lines, ground_of(frame.crs, PyprojProjector()), interval, length, log.warn
    )
    return Results((CROSS_LINES,), list(rows), frame.crs)
