"""What the API's functions share: their log, the reading of further inputs, and the results."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geopandas import GeoDataFrame

from ..arrays import Array
from ..formats.wells.boreholes import Wells
from ..standalone.frames import to_frames
from ..standalone.inputs import Survey
from ..standalone.projector import PyprojProjector
from ..standalone.runs import Results, read_settings, results_of
from ..standalone.vectors import read_model, read_polygons, read_shapes
from ..workflows.models.stored import Drawing
from ..workflows.shared.job import Job
from ..workflows.shared.log import Log
from ..workflows.tops.settings import WELLS, WELLS_READING
from ..workflows.tops.well_ties import take_wells

_logger = logging.getLogger("qgis_gravity")
LOG = Log(_logger.info, _logger.warning)


@dataclass(frozen=True)
class Reader:
    """Reads a file or a data frame into the form that a job takes, in the CRS of its gravity."""

    crs: Any

    def wells(
        self,
        source: Any,
        *,
        columns: Mapping[str, str] | None,
        crs: Any,
        top_units: str,
        distance_units: str,
        basement: str | None,
        of_body: bool = False,
    ) -> Wells | None:
        given = dict(
            wells=source,
            wells_columns=columns,
            wells_crs=crs,
            top_units=top_units,
            wells_distance_units=distance_units,
            basement=basement,
        )
        values = read_settings([WELLS, *WELLS_READING], given, LOG)
        return take_wells(values, self.crs, PyprojProjector(), LOG, of_body)

    def outcrop(self, source: Any) -> list[Array] | None:
        return self.polygons(source, "outcrop polygons")

    def polygons(self, source: Any, what: str) -> list[Array] | None:
        if source is None:
            return None
        return read_polygons(source).in_crs(self.crs, PyprojProjector(), LOG, what)

    def traces(self, source: Any) -> list[Array]:
        if source is None:
            return []
        return read_shapes(source, LOG).in_crs(self.crs, PyprojProjector(), LOG, "mapped faults")

    def model(self, source: Any) -> Drawing:
        return read_model(source).in_crs(self.crs, PyprojProjector(), LOG)


def layers_of(job: Job, survey: Survey) -> dict[str, GeoDataFrame]:
    return frames_of(results_of(job, survey, LOG))


def frames_of(results: Results) -> dict[str, GeoDataFrame]:
    return to_frames(results.layers, results.rows, results.crs)
