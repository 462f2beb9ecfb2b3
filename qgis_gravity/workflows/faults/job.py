"""The job of fitting faults."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Wells
from ...layers.faults import FAULTS
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ..shared.job import Interpretation, Job
from ..shared.knowledge import place_knowledge
from ..shared.log import Log
from ..shared.rows import Rows, sample_rows
from ..shared.verdict import failed_row
from .settings import FAULT_JOB
from .traces import Pick, trace_rows


@dataclass(frozen=True)
class FaultJob(Job):
    """The fault under each line. The settings are those of `fit_faults`.

    `traces` holds the vertices of mapped faults, in the lines' CRS.
    """

    type = FAULT_JOB

    method: str = "joint"
    regional: str = "auto"
    use_map: bool = True
    density_contrast: float | None = None
    thickness: float | None = None
    origin: float | None = None
    traces: Sequence[Array] = ()
    contrast_error: float | None = None
    compaction: float | None = None
    top_depth: float | None = None
    observation_height: float | None = None
    wells: Wells | None = None
    outcrop: Sequence[Array] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.origin is not None and len(self.traces):
            raise InputError(
                "Give the origin either as a distance along the line or by mapped faults."
            )

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = place_knowledge(values, crs, projector, log)
        mapped = values.pop("fault_traces", None)
        traces = mapped.in_crs(crs, projector, log, "mapped faults") if mapped else ()
        return cls(**values, traces=traces)

    @property
    def ignores_errors(self) -> bool:
        return self.method == "depth-dip"

    @property
    def slab(self) -> dict[str, Any]:
        return {"density_contrast": self.density_contrast, "thickness": self.thickness}

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            fit, row = self.type.method(self.method).load()(self, profile)
        except InterpretationError as error:
            failed = failed_row(FAULTS, profile, self.method, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])
        row = replace(row, values={"contrast": self.density_contrast, **row.values})
        curves = {"method": self.method, "reg_mgal": fit.regional, "fit_mgal": fit.fitted}
        picks = [Pick.of(profile, row)] if profile.has_positions else []
        return Interpretation(
            profile, [row, *sample_rows(profile, curves)], {self.method: fit}, picks
        )

    def join(self, links: Sequence[Any]) -> list[Rows]:
        return trace_rows(links)
