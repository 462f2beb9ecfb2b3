"""The job of tracing formation tops."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Wells
from ...layers.tops import TOPS
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ..shared.job import Interpretation, Job
from ..shared.log import Log
from ..shared.rows import Rows, line_values, sample_rows
from ..shared.verdict import Verdict, failed_row
from . import checks
from .methods import Traced
from .rows import section_rows, tie_rows
from .settings import TOPS_JOB
from .well_columns import completed
from .well_ties import Tie, check_tie, take_wells, tie_wells, usable


@dataclass(frozen=True)
class TopsJob(Job):
    """The tops under each line. The settings are those of `trace_formations`."""

    type = TOPS_JOB

    wells: Wells
    method: str = "layered"
    regional: str = "auto"
    tied: bool = True
    density_contrast: float | None = None
    density_model: str = "per-layer"
    basement_rule: str = "scaled"

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = dict(values)
        wells = take_wells(values, crs, projector, log)
        if wells is None:
            raise InputError("Tracing tops needs wells. Choose a layer or a table of them.")
        return cls(wells, **values)

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            if self.wells.boreholes[0].point and not profile.has_positions:
                raise InterpretationError(
                    "The profile has no place on the map, so the wells need a column dist_m, not "
                    "x and y."
                )
            ties = tie_wells(profile, self.wells.boreholes)
            ties, assumed = completed(profile, ties, self.density_contrast)
            traced = self._trace(profile, usable(ties))
        except InterpretationError as error:
            failed = failed_row(TOPS, profile, self.method, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])

        fit, used = traced.fit, sorted(traced.used, key=lambda tie: tie.well.position)
        labels = {**line_values(profile), "method": self.method}
        rows, of_ties = self._tie_rows(profile, ties, traced, labels)
        verdict = traced.verdict + assumed + checks.check_misfit(profile, fit) + of_ties
        formations = {
            row: name
            for row, name in enumerate(self.wells.formations)
            if any(
                tie.borehole.present[row] or tie.well.thicknesses[row : row + 1].any()
                for tie in used
            )
        }
        names = ", ".join(tie.name for tie in used)
        curves = {"method": self.method, "reg_mgal": fit.regional, "fit_mgal": fit.fitted}
        rows = [
            *section_rows(profile, fit, formations, labels, names, verdict, traced.flags),
            *rows,
        ]
        return Interpretation(profile, rows + sample_rows(profile, curves), {self.method: fit})

    def _trace(self, profile: Profile, ties: Sequence[Tie]) -> Traced:
        return self.type.method(self.method).load()(self, profile, ties)

    def _tie_rows(
        self, profile: Profile, ties: Sequence[Tie], traced: Traced, labels: Mapping[str, Any]
    ) -> tuple[list[Rows], Verdict]:
        """The rows of `well_ties`, and what the wells say of the section."""
        scale = float(np.mean([tie.well.basement for tie in usable(ties)]))
        rows: list[Rows] = []
        verdict = Verdict()
        for tie in ties:
            is_used = any(tie is each for each in traced.used)
            model = traced.tops_at(tie.well.position)
            blind = self._blind(profile, tie, ties) if is_used else model
            own = check_tie(profile, tie, is_used, blind, scale)
            if is_used or not tie.far:
                verdict += own
            columns = {"model_m": model, "blind_m": blind, "contrast": tie.well.contrasts}
            columns.update(traced.columns if is_used else {})
            rows += tie_rows(
                tie, dict(enumerate(self.wells.formations)), {**labels, **own.values()}, columns
            )
        return rows, verdict

    def _blind(self, profile: Profile, tie: Tie, ties: Sequence[Tie]) -> Array | None:
        """The tops at a well from the other near wells alone; None if there are none."""
        others = [other for other in ties if other is not tie and not other.far]
        if not any(other.well.basement for other in others):
            return None
        try:
            return self._trace(profile, others).tops_at(tie.well.position)
        except InterpretationError:
            return np.full(len(tie.well.tops), np.nan)
