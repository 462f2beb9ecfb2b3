"""Running a job that is named, with settings that may be files or data frames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Callable

from ..choices import check_choice
from ..layers.lines import CROSS_LINES
from ..layers.schema import Layer
from ..sampling.sampler import ground_of
from ..workflows.catalogue import JOBS
from ..workflows.maps.whole import WholeMap
from ..workflows.prepare.cross_lines import cross_line_rows
from ..workflows.shared import settings as types
from ..workflows.shared.job import Job, run
from ..workflows.shared.log import Log
from ..workflows.shared.rows import Rows
from ..workflows.shared.settings import JobType, Setting
from .inputs import Survey
from .maps import open_map
from .projector import PyprojProjector, parse_crs
from .tables import open_table
from .vectors import lines_of, read_lines, read_model, read_polygons, read_shapes


@dataclass(frozen=True)
class Results:
    layers: tuple[Layer, ...]
    rows: list[Rows]
    crs: Any


def run_job(
    name: str, settings: Mapping[str, Any], opening: AbstractContextManager[Survey], log: Log
) -> Results:
    """`settings` are the job's own, except that tables and layers are yet to be read."""
    kind = JOBS[check_choice("job", name, tuple(JOBS))]
    with opening as survey:
        return results_of(job_of(kind, settings, log, survey.crs), survey, log)


def job_of(kind: JobType, settings: Mapping[str, Any], log: Log, crs: Any) -> Any:
    values = read_settings(kind.settings, settings, log)
    return kind.load().from_settings(values, crs, PyprojProjector(), log)


def results_of(job: Job, survey: Survey, log: Log) -> Results:
    return Results(job.layers, list(run(job, survey.profiles, log.warn)), survey.crs)


def run_on_map(
    job: Any, grid: Any, extent: Sequence[float] | None, log: Log, **reading: Any
) -> Results:
    """One of `LAYER_JOBS`. `reading` has the keywords of `open_map`."""
    with open_map(grid, log, **reading) as (gravity, crs):
        return Results(job.layers, job.rows(WholeMap.of(gravity, extent), log), crs)


def interpolation_of(name: str, settings: Mapping[str, Any]) -> str:
    return str(settings.get("interpolation", JOBS[name].load().interpolation))


def read_settings(
    declared: Sequence[Setting], given: Mapping[str, Any], log: Log
) -> dict[str, Any]:
    """With tables, layers and CRSs read from whatever form they were given in."""
    readers: dict[str, Callable[[Any], Any]] = {
        types.TABLE: open_table,
        types.CRS: parse_crs,
        types.LINES: lambda source: read_shapes(source, log),
        types.POLYGONS: read_polygons,
        types.MODEL: read_model,
    }
    values = dict(given)
    for setting in declared:
        if setting.type in readers and values.get(setting.name) is not None:
            values[setting.name] = readers[setting.type](values[setting.name])
    return values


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
