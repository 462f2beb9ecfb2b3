"""The job of estimating simple bodies."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..choices import MOST_SOURCES, REGIONALS, SHAPES, SOURCE_METHODS, check_choice
from ..errors import InputError, InterpretationError
from ..inversion.bodies import candidate_shapes
from ..inversion.characteristic_points import fit_characteristic_points
from ..inversion.joint import JointFit, search_line
from ..inversion.misfits import distorted_outline, is_poor
from ..inversion.regression import fit_regression
from ..inversion.several_bodies import fit_several
from ..inversion.shape_factor import fit_shape_factor
from ..inversion.source_fit import SourceFit
from ..layers.samples import FITTED_SAMPLES
from ..layers.sources import OUTLINES, SOURCES
from ..sampling.profile import Profile
from ..units import check_density_contrast
from . import source_checks as checks
from .job import Interpretation, Job
from .line_checks import check_coverage, check_detection
from .rows import Rows, sample_rows
from .source_location import Place, place_on_line, refit_on_map
from .source_rows import source_rows
from .verdict import Verdict, doubt, failed_row, metres, remark

_PLAIN_TO_SEE = 0.8  # R squared

PUBLISHED: dict[str, Callable[..., SourceFit]] = {
    "regression": fit_regression,
    "shape-factor": fit_shape_factor,
    "characteristic-points": fit_characteristic_points,
}


@dataclass(frozen=True)
class _Anomaly:
    """One anomaly as the joint fit sees it. Every method's verdict starts from this one."""

    on_line: JointFit
    fit: JointFit  # on the map if that was used, else `on_line`
    place: Place
    verdict: Verdict
    too_wide: bool


@dataclass(frozen=True)
class SourceJob(Job):
    """Depth and shape of the body under each line. The settings are those of `estimate_sources`."""

    layers = (SOURCES, OUTLINES, FITTED_SAMPLES)

    method: str = "joint"
    shape: str = "auto"
    regional: str = "auto"
    use_map: bool = True
    density_contrast: float | None = None
    max_sources: int = 1

    def __post_init__(self) -> None:
        check_choice("method", self.method, SOURCE_METHODS)
        check_choice("shape", self.shape, SHAPES)
        check_choice("regional", self.regional, REGIONALS)
        check_density_contrast(self.density_contrast)
        if self.max_sources not in range(1, MOST_SOURCES + 1):
            raise InputError(
                f"The most sources on a line must be from 1 to {MOST_SOURCES}; found "
                f"{self.max_sources}."
            )

    @property
    def methods(self) -> tuple[str, ...]:
        return ("joint", *PUBLISHED) if self.method == "all" else (self.method,)

    def interpret(self, profile: Profile) -> Interpretation:
        rows: list[Rows] = []
        fits: dict[str, SourceFit] = {}
        try:
            anomalies = list(self._anomalies(profile))
        except InterpretationError as error:
            anomalies = []
            rows += [failed_row(SOURCES, profile, method, str(error)) for method in self.methods]
        for number, anomaly in enumerate(anomalies, 1):
            rows += self._rows(profile, anomaly, number, fits)

        method = next((method for method in self.methods if method in fits), None)
        curves = {}
        if method:
            curves = {
                "method": method,
                "reg_mgal": fits[method].regional,
                "fit_mgal": fits[method].fitted,
            }
        return Interpretation(profile, rows + sample_rows(profile, curves), fits)

    def _anomalies(self, profile: Profile) -> Iterator[_Anomaly]:
        if profile.problem:
            raise InterpretationError(profile.problem)
        line = search_line(profile.distance, profile.gravity, self.shape, self.regional)
        on_line = fit_several(
            line, candidate_shapes(self.shape), self.max_sources, profile.distance
        )
        located = [(fit, place_on_line(profile, fit.body)) for fit in on_line]
        shared = Verdict()
        if self.use_map and profile.surface:
            try:
                located = refit_on_map(profile, on_line, self.shape, self.regional)
            except InterpretationError as error:
                shared += doubt(
                    f"The map could not be used, as {error}. The depth is too great if the line "
                    "misses the centre or is oblique."
                )
        strongest = max(on_line, key=lambda fit: abs(fit.body.peak))
        step = checks.check_step(strongest)
        other = Verdict() if step.doubts else checks.check_residual(strongest)

        for line_fit, (fit, place) in zip(on_line, located):
            used_map = fit is not line_fit
            try:
                weak = check_detection(max(line_fit.significance, fit.significance))
            except InterpretationError as error:
                raise InterpretationError(" ".join([str(error), *step.doubts])) from error
            outline = distorted_outline(fit)
            if used_map and not outline and is_poor(fit):  # the neighbours may hide it on the map
                outline = distorted_outline(line_fit)
            verdict, too_wide = checks.check_model(fit, outline), checks.is_too_wide(outline)
            if too_wide:  # its edges pass for noise and further bodies, and it has no least depth
                verdict = step + verdict + (Verdict() if line_fit.r2 > _PLAIN_TO_SEE else weak)
            else:
                verdict = step + weak + verdict + other + checks.check_resolution(fit, used_map)
            verdict += (
                check_coverage(profile, place.distance, fit.body.half_width, used_map) + shared
            )
            verdict += checks.check_regional(fit)
            if len(fit.companions) >= len(on_line):
                verdict += remark(
                    "A neighbouring anomaly on the map was fitted too, to keep it out of this "
                    "depth."
                )
            yield _Anomaly(line_fit, fit, place, verdict, too_wide)

    def _rows(
        self, profile: Profile, anomaly: _Anomaly, number: int, fits: dict[str, SourceFit]
    ) -> list[Rows]:
        """A row for each method. `fits` gains each method's first result on the line."""
        rows: list[Rows] = []
        joint, verdict = anomaly.fit, anomaly.verdict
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
                profile, fit, place, own + anomaly.verdict, self.density_contrast, labels
            )
            if checks.disagreement(fit, joint, anomaly.place) > checks.VERY_DIFFERENT:
                verdict += doubt(f"The methods disagree: {method} gives {metres(fit.depth)}.")

        if "joint" not in self.methods:
            return rows
        fits.setdefault("joint", joint)
        low, high = joint.depth_interval
        labels = {"method": "joint", "source": number}
        interval = 0.0 if anomaly.too_wide else low, high
        return (
            source_rows(
                profile, joint, anomaly.place, verdict, self.density_contrast, labels, interval
            )
            + rows
        )

    def _published(
        self, profile: Profile, anomaly: _Anomaly, method: str
    ) -> tuple[SourceFit, Verdict]:
        shape, verdict = self.shape, Verdict()
        if method == "characteristic-points" and shape == "auto":
            shape = anomaly.fit.shape
            verdict += remark("This method cannot choose a shape, so it took the joint fit's.")
        fit = PUBLISHED[method](
            profile.distance, profile.gravity, shape, self.regional, guide=anomaly.on_line
        )
        return fit, verdict + checks.check_published(fit, anomaly.fit, anomaly.place)
