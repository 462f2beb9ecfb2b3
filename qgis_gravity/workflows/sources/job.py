"""The job of estimating simple bodies."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...errors import InterpretationError
from ...inversion.sources.result import SourceFit
from ...layers.sources import SOURCES
from ...sampling.profile import Profile
from ..shared.frame import Frame
from ..shared.job import Interpretation, Job
from ..shared.rows import Rows, sample_rows
from ..shared.verdict import Verdict, doubt, failed_row, metres, remark
from . import checks
from .anomalies import Anomaly, find_anomalies, sound_readings
from .location import place_on_line
from .rows import source_rows
from .settings import METHODS, SOURCE_JOB

PUBLISHED = {each.name: each.load() for each in METHODS[1:] if each.function}


@dataclass(frozen=True)
class SourceJob(Job):
    """Depth and shape of the body under each line. The settings are those of `estimate_sources`."""

    type = SOURCE_JOB

    method: str = "joint"
    shape: str = "auto"
    regional: str = "auto"
    use_map: bool = True
    density_contrast: float | None = None
    max_sources: int = 1
    observation_height: float | None = None

    @property
    def ignores_errors(self) -> bool:
        return self.method in PUBLISHED

    @property
    def methods(self) -> tuple[str, ...]:
        return ("joint", *PUBLISHED) if self.method == "all" else (self.method,)

    def interpret(self, profile: Profile) -> Interpretation:
        rows: list[Rows] = []
        fits: dict[str, SourceFit] = {}
        try:
            sound, of_data = sound_readings(self, profile)
            anomalies = find_anomalies(self, sound)
        except InterpretationError as error:
            anomalies = []
            rows += [failed_row(SOURCES, profile, method, str(error)) for method in self.methods]
        for number, anomaly in enumerate(anomalies, 1):
            judged = replace(anomaly, verdict=anomaly.verdict + of_data)
            rows += self._rows(sound, judged, number, fits)

        method = next((method for method in self.methods if method in fits), None)
        curves = {}
        if method:
            curves = {
                "method": method,
                "reg_mgal": fits[method].regional,
                "fit_mgal": fits[method].fitted,
            }
        return Interpretation(profile, rows + sample_rows(profile, curves), fits)

    def _rows(
        self, profile: Profile, anomaly: Anomaly, number: int, fits: dict[str, SourceFit]
    ) -> list[Rows]:
        """A row for each method. `fits` gains each method's first result on the line."""
        rows: list[Rows] = []
        joint, verdict = anomaly.fit, anomaly.verdict
        frame = Frame.of_line(profile, self.observation_height)
        for method in (method for method in self.methods if method in PUBLISHED):
            try:
                fit, own = self._published(profile, anomaly, method)
            except InterpretationError as error:
                rows.append(failed_row(SOURCES, profile, method, str(error), source=number))
                continue
            fits.setdefault(method, fit)
            labels = {"method": method, "source": number}
            place = place_on_line(profile, fit.body)
            rows += source_rows(
                frame, fit, place, own + anomaly.verdict, self.density_contrast, labels
            )
            if checks.disagreement(fit, joint, anomaly.place) > checks.VERY_DIFFERENT:
                verdict += doubt(f"The methods disagree: {method} gives {metres(fit.depth)}.")

        if "joint" not in self.methods:
            return rows
        fits.setdefault("joint", joint)
        labels = {"method": "joint", "source": number}
        first = source_rows(
            frame, joint, anomaly.place, verdict, self.density_contrast, labels, anomaly.interval
        )
        return first + rows

    def _published(
        self, profile: Profile, anomaly: Anomaly, method: str
    ) -> tuple[SourceFit, Verdict]:
        shape, verdict = self.shape, Verdict()
        if method == "characteristic-points" and shape == "auto":
            shape = anomaly.fit.shape
            verdict += remark(
                "This method cannot choose a shape, so it took the joint fit's.", is_essential=True
            )
        fit = PUBLISHED[method](
            profile.distance, profile.gravity, shape, self.regional, guide=anomaly.on_line
        )
        return fit, verdict + checks.check_published(fit, anomaly.fit, anomaly.place)
