"""Drawing results as sections."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..sections.export import staged_sections
from ..sections.section import sections_of
from ..standalone.density import draw_under, read_density_model
from ..standalone.frames import drawn_records
from ..standalone.projector import map_frame
from .running import LOG


def export_sections(
    layers: Mapping[str, GeoDataFrame], destination: str | Path, *, voxels: Any = None
) -> list[Path]:
    """Draw a job's layers as sections, in PDF, PNG, SVG, DXF or GMT; return the files written.

    In a figure, a `voxels` that `invert_density` wrote is drawn under them.
    """
    crs = next((frame.crs for frame in layers.values()), None)
    sections = sections_of(drawn_records(layers), map_frame(crs))
    if voxels is not None:
        draw_under(sections, read_density_model(voxels), crs, LOG)
    with staged_sections(Path(destination), sections, warn=LOG.warn) as files:
        return files
