"""The job of fitting bodies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import InterpretationError
from ...inversion.bodies.fit import BodyFit, fit_body
from ...layers.bodies import BODIES
from ...sampling.profile import Profile
from ..shared.frame import Frame, NoMap
from ..shared.job import Interpretation, Job
from ..shared.rows import sample_rows
from ..shared.verdict import Verdict, failed_row, remark
from .checks import judge
from .location import locate
from .rows import body_rows
from .settings import BODY_JOB, METHOD


@dataclass(frozen=True)
class BodyJob(Job):
    """The body under each line. The settings are those of `fit_bodies`."""

    type = BODY_JOB

    density_contrast: float | None = None
    contrast_error: float | None = None
    top_depth: float | None = None
    regional: str = "auto"
    use_map: bool = True

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            frame, fit, of_map = self._fit(profile)
            place = locate(frame, fit)
            verdict = judge(self, frame, fit, place) + of_map
        except InterpretationError as error:
            failed = failed_row(BODIES, profile, METHOD.name, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])
        background = np.where(place.is_fitted, fit.background(frame.along, frame.across), np.nan)
        curves = {
            "method": METHOD.name,
            "reg_mgal": background,
            "fit_mgal": background + fit.anomaly(frame.along, frame.across),
        }
        rows = [*body_rows(frame, fit, place, verdict), *sample_rows(profile, curves)]
        return Interpretation(profile, rows, {METHOD.name: fit})

    def _fit(self, profile: Profile) -> tuple[Frame, BodyFit, Verdict]:
        given = self.regional, self.density_contrast, self.contrast_error, self.top_depth
        verdict = Verdict()
        if self.use_map and profile.surface:
            frame = Frame.of_map(profile)
            try:
                return frame, fit_body(frame.line, frame.read, *given, profile.resolution), verdict
            except NoMap as error:
                verdict += remark(f"The map could not be used, as {error}.")
        frame = Frame.of_line(profile)
        return frame, fit_body(frame.line, None, *given, profile.resolution), verdict
