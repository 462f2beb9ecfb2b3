"""Drawing results as sections."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from geopandas import GeoDataFrame

from ..sections.export import staged_sections
from ..sections.section import sections_of
from ..standalone.frames import drawn_records
from ..standalone.projector import map_frame
from .running import LOG


def export_sections(layers: Mapping[str, GeoDataFrame], destination: str | Path) -> list[Path]:
    """Draw a job's layers as sections, in PDF, PNG, SVG, DXF or GMT; return the files written."""
    crs = next((frame.crs for frame in layers.values()), None)
    with staged_sections(
        Path(destination), sections_of(drawn_records(layers), map_frame(crs)), warn=LOG.warn
    ) as files:
        return files
