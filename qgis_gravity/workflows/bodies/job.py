"""The job of fitting bodies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...formats.wells.boreholes import Wells
from ...inversion.background.bad_readings import without_bad_readings
from ...inversion.bodies.fit import BodyFit, fit_body
from ...inversion.bodies.search import first_look
from ...layers.bodies import BODIES
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ..shared.frame import Frame, NoMap
from ..shared.job import Interpretation, Job
from ..shared.knowledge import given_to, name_bad_readings, place_knowledge
from ..shared.log import Log
from ..shared.rows import Rows, sample_rows
from ..shared.verdict import Verdict, failed_row, remark
from .checks import judge
from .location import locate
from .rows import body_rows, rough_block
from .settings import BODY_JOB, METHOD


@dataclass(frozen=True)
class BodyJob(Job):
    """The body under each line. The settings are those of `fit_bodies`."""

    type = BODY_JOB
    is_slow = True

    density_contrast: float | None = None
    contrast_error: float | None = None
    top_depth: float | None = None
    regional: str = "auto"
    use_map: bool = True
    observation_height: float | None = None
    wells: Wells | None = None
    outcrop: Sequence[Array] | None = None

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = dict(values)
        values["basement"] = values.pop("body_formation", None)
        return cls(**place_knowledge(values, crs, projector, log, of_body=True))

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            frame, fit, of_data = self._fit(profile)
            place = locate(frame, fit)
            verdict = judge(self, frame, fit, place) + of_data
        except InterpretationError as error:
            failed = failed_row(BODIES, profile, METHOD.name, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])
        regional = np.where(place.is_fitted, fit.surroundings(frame.samples), np.nan)
        curves: dict[str, Any] = {
            "method": METHOD.name,
            "reg_mgal": regional,
            "fit_mgal": regional + fit.solid.gravity(frame.samples),
        }
        if profile.dem or profile.heights is not None:
            curves["ground_m"] = frame.samples.grounds
        rows = [*body_rows(frame, fit, place, verdict), *sample_rows(profile, curves)]
        return Interpretation(profile, rows, {METHOD.name: fit})

    def glance(self, profile: Profile) -> list[Rows]:
        if profile.problem or not (self.use_map and profile.surface):
            return []
        frame = Frame.of_map(profile, self.observation_height)
        try:
            scene = first_look(frame.line, frame.read, given_to(self, frame))[0]
        except InterpretationError:
            return []
        solid, regional = scene.target.solid, scene.regional(frame.samples)
        curves = {"reg_mgal": regional, "fit_mgal": regional + solid.gravity(frame.samples)}
        return [rough_block(frame, solid), *sample_rows(profile, curves)]

    def _fit(self, profile: Profile) -> tuple[Frame, BodyFit, Verdict]:
        verdict = Verdict()
        if self.use_map and profile.surface:
            frame = Frame.of_map(profile, self.observation_height)
            try:
                return frame, fit_body(frame.line, frame.read, given_to(self, frame)), verdict
            except NoMap as error:
                verdict += remark(f"The map could not be used, as {error}.")
        frame = Frame.of_line(profile, self.observation_height)
        given = given_to(self, frame)
        fit, bad = without_bad_readings(frame.line, lambda line: fit_body(line, None, given))
        return frame, fit, verdict + name_bad_readings(bad)
