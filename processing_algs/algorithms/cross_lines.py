"""gravity:crosslines"""

from __future__ import annotations

from typing import Any

from ...qgis_gravity.layers.lines import CROSS_LINES
from ...qgis_gravity.workflows.shared.log import Log
from ...qgis_gravity.workflows.shared.settings import LINES_CRS
from .. import parameters
from ..base import GravityAlgorithm, Group, Work, log_to, with_progress
from ..inputs import Inputs
from ..job_settings import parameters_of


class CrossLines(GravityAlgorithm):
    ID, TITLE = "crosslines", "Cross lines"
    GROUP = Group.LINE
    HELP = """Lays profile lines square to a guide line, so that one stroke along a fault or a ridge
    maps it along strike. Give the result to <i>Fit faults</i> or <i>Estimate sources</i>.

    The first line is at the guide's start. Each is centred on the guide, and runs from its left to
    its right. Make them about ten times as long as the structure is deep. Interval and length are
    ground metres, whatever the CRS."""

    def declare(self) -> list[Any]:
        return [
            parameters.source("INPUT", "Guide lines", parameters.LINES),
            parameters.length("INTERVAL", "Interval between lines (m)", 2000.0),
            parameters.length("LENGTH", "Length of each line (m)", 20000.0),
            parameters.field("ID_FIELD", "Field that names the guides", "INPUT"),
            *parameters_of([LINES_CRS]),
            parameters.sink("OUTPUT", CROSS_LINES),
        ]

    def plan(self, inputs: Inputs) -> Work:
        from ...qgis_gravity.sampling.sampler import ground_of
        from ...qgis_gravity.workflows.prepare.cross_lines import cross_line_rows
        from ..adapters.lines import LineSource
        from ..adapters.outputs import Outputs
        from ..adapters.projector import QgisProjector

        early: list[tuple[str, str]] = []
        guides = LineSource(inputs, "INPUT", Log.deferred(early))
        interval, length = inputs.read("Double", "INTERVAL"), inputs.read("Double", "LENGTH")
        outputs = Outputs(inputs, {"OUTPUT": CROSS_LINES})

        def work(context: Any, feedback: Any) -> dict[str, Any]:
            log_to(feedback).replay(early)
            ground = ground_of(guides.crs, QgisProjector(context.transformContext()))
            rows = cross_line_rows(
                with_progress(guides, guides.count, feedback),
                ground,
                interval,
                length,
                feedback.pushWarning,
            )
            return outputs.write(rows, guides.crs, context, feedback)

        return work
