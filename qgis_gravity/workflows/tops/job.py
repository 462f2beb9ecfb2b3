"""The job of tracing formation tops."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Wells
from ...interruption import report, stage
from ...layers.tops import TOPS
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ..basins.model import BasinModel, check_is_tied, idle_contrasts
from ..shared.job import Interpretation, Job
from ..shared.knowledge import place_knowledge
from ..shared.log import Log
from ..shared.rows import Rows, line_values, sample_rows
from ..shared.verdict import Verdict, failed_row
from . import checks
from .rows import section_rows, tie_rows
from .settings import TOPS_JOB
from .traced import Traced
from .well_ties import Tie, tie_wells

_MOST_NAMED = 12  # wells, in the field `well`
_OF_LAYERED = "outcrop", "compaction", "compaction_law", "observation_height", "use_map"


@dataclass(frozen=True)
class TopsJob(Job):
    """The tops under each line. The settings are those of `trace_formations`."""

    type = TOPS_JOB

    wells: Wells | None = None
    method: str = "layered"
    regional: str = "auto"
    tied: bool = True
    density_contrast: float | None = None
    density_model: str = "per-layer"
    basement_rule: str = "scaled"
    use_map: bool = True
    outcrop: Sequence[Array] | None = None
    contrast_error: float | None = None
    compaction: float | None = None
    compaction_law: str = "exponential"
    observation_height: float | None = None

    #: Lines across one basin share its model, which is kept with all that it was made from.
    last_model: dict[Any, BasinModel] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.wells is None and self.method == "zogm":
            raise InputError("The method zogm needs wells. Choose a layer or a table of them.")
        check_is_tied(self)

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        return cls(**place_knowledge(values, crs, projector, log))

    def idle_reasons(self) -> dict[str, str]:
        reasons = idle_contrasts(self)
        if self.method != "zogm":
            return reasons
        if reasons:
            return {"density_contrast": reasons["density_contrast"] if self.tied else ""}
        # With no contrast from anywhere, zogm takes one from a layered model, which uses these.
        return {} if self.density_contrast else dict.fromkeys(_OF_LAYERED, "")

    def interpret(self, profile: Profile) -> Interpretation:
        wells = self.wells.boreholes if self.wells else ()
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            if wells and wells[0].point and not profile.has_positions:
                raise InterpretationError(
                    "The profile has no place on the map, so the wells need a column dist_m, not "
                    "x and y."
                )
            ties = tie_wells(profile, wells) if wells else []
            with stage(0.0, 0.8):
                traced: Traced = self.type.method(self.method).load()(self, profile, ties)
        except InterpretationError as error:
            failed = failed_row(TOPS, profile, self.method, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])

        fit, used = traced.fit, sorted(traced.used, key=lambda tie: tie.well.position)
        names = self.wells.formations if self.wells else ("Fill", "Basement")
        labels = {**line_values(profile), "method": self.method}
        with stage(0.8, 0.95):
            rows, of_ties = _tie_rows(profile, ties, traced, names, labels)
        advice = (
            "Use the layered method." if self.method == "zogm" else "Shorten the line to the basin."
        )
        verdict = traced.verdict + of_ties + checks.check_misfit(profile.gravity, fit.rmse, advice)
        thickest = np.fmax.reduce(np.diff(fit.tops, axis=0, append=np.inf), axis=1)
        formations = {
            row: name
            for row, name in enumerate(names)
            if thickest[row] > 0 or any(tie.borehole.present[row] for tie in used)
        }
        tied = ", ".join(tie.name for tie in used[:_MOST_NAMED])
        if len(used) > _MOST_NAMED:
            tied += f" and {len(used) - _MOST_NAMED} more"
        curves = {"method": self.method, "reg_mgal": fit.regional, "fit_mgal": fit.fitted}
        rows = [*section_rows(profile, traced, formations, labels, tied or None, verdict), *rows]
        return Interpretation(profile, rows + sample_rows(profile, curves), {self.method: fit})


def _tie_rows(
    profile: Profile,
    ties: Sequence[Tie],
    traced: Traced,
    formations: Sequence[str],
    labels: Mapping[str, Any],
) -> tuple[list[Rows], Verdict]:
    """The rows of `well_ties`, and what the wells say of the section."""
    used = {tie.name: tie for tie in traced.used}
    scale = float(
        np.mean([tie.well.basement for tie in ties if not used.get(tie.name, tie).far] or [0.0])
    )
    length = float(np.ptp(profile.distance))
    rows: list[Rows] = []
    verdict, tests = Verdict(), []
    for done, tie in enumerate(used.get(each.name, each) for each in ties):
        report(done / len(ties))
        is_used = tie.name in used
        if not is_used and abs(tie.offset) > length:
            continue
        columns, own = traced.columns(tie), checks.check_tie(profile, tie, is_used)
        if is_used or not tie.far:
            verdict += own
        if "blind_m" in columns and not tie.far and tie.borehole.reaches_basement:
            tests.append(checks.check_prediction(tie.borehole, columns, scale))
            own += tests[-1]
        place = {"dist_m": tie.well.position, "offset_m": tie.offset}
        rows += tie_rows(
            tie.borehole, tie.point, formations, {**labels, **own.values(), **place}, columns
        )
    return rows, verdict + checks.check_tracking(tests)
