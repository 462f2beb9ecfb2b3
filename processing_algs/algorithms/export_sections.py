"""gravity:exportsections"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
)

from ...qgis_gravity.choices import SECTION_FORMATS
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.layers.drawn import DRAWN_LAYERS
from ...qgis_gravity.layers.schema import Layer
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, with_progress
from ..inputs import Inputs

_LAYERS = {layer.name.upper(): layer for layer in DRAWN_LAYERS}


class ExportSections(GravityAlgorithm):
    ID, TITLE = "exportsections", "Export sections"
    GROUP = Group.SECTION
    HELP = """Draws a cross-section for each line from the layers of a run: gravity above, the
    residual, and below them the body, the sources, the fault or the tops, with the verdict and the
    method's citation.

    Give the run's samples, and its bodies and blocks, its sources, its faults, or its points on
    tops and well ties. A density model is drawn under them.

    A PDF has a page for each line. In PNG and SVG, each of several lines gets its own file,
    NAME_line. A DXF file holds every section in metres, without vertical exaggeration. A GMT
    file holds a line's blocks, as a model for <i>gmt talwani2d</i>."""

    def declare(self) -> list[Any]:
        sources = [
            parameters.source(
                name,
                layer.title,
                parameters.kind_of(layer),
                name != "SAMPLES",
            )
            for name, layer in _LAYERS.items()
        ]
        filters = ";;".join(f"{each.upper()} files (*.{each})" for each in SECTION_FORMATS)
        return [
            *sources,
            parameters.density_model(optional=True),
            QgsProcessingParameterEnum(
                "FORMAT",
                "Format, if not that of the file's name",
                [each.upper() for each in SECTION_FORMATS],
                optional=True,
            ),
            QgsProcessingParameterFileDestination("OUTPUT", "Sections", filters),
        ]

    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputString("FILES", "Every file written, one to a line"))

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.sections.density import attach_all
        from ...qgis_gravity.sections.export import check_sections, staged_sections
        from ...qgis_gravity.sections.section import sections_of
        from ..adapters.density import model_reader
        from ..adapters.projector import QgisProjector, known

        sources = {name: inputs.source(name) for name in _LAYERS if inputs.is_given(name)}
        model = inputs.raster("VOXELS")
        read_model = None if model is None else model_reader(model)
        path, files = Path(inputs.read("FileOutput", "OUTPUT")), [file for file, _ in inputs.files]
        if inputs.is_given("FORMAT"):
            path = path.with_suffix("." + inputs.choice("FORMAT", SECTION_FORMATS))
        check_sections(path, files)

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            projector = QgisProjector(context.transformContext())
            crs = known(sources["SAMPLES"].sourceCrs())
            sections = sections_of(
                (
                    pair
                    for name, source in sources.items()
                    for pair in _records(source, _LAYERS[name])
                ),
                projector.map_frame(crs),
            )
            if read_model:
                attach_all(sections, read_model(), crs, projector, log_to(feedback).warn)
            progress = with_progress([*sections, None], len(sections), feedback)
            with staged_sections(
                path, sections, files, lambda: next(progress), warn=log_to(feedback).warn
            ) as written:
                next(progress)
            return {"OUTPUT": str(written[0]), "FILES": "\n".join(map(str, written))}

        return work


def _records(source: Any, layer: Layer) -> Iterator[tuple[str, dict[str, Any]]]:
    from ..adapters.lines import features_of
    from ..adapters.sections import missing_fields, records_of

    missing = missing_fields(source.fields(), layer)
    if missing:
        raise InputError(
            f"{source.sourceName()} is not a layer of {layer.title.lower()}: it has no field "
            f"{missing[0]}."
        )
    return records_of(features_of(source), layer)
