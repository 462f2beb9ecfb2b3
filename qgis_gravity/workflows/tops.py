"""The job of tracing formation tops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..choices import BASEMENT_RULES, DENSITY_MODELS, REGIONALS, TOP_METHODS, check_choice
from ..errors import InterpretationError
from ..formats.wells.boreholes import Wells
from ..inversion.layered import LayeredFit, TopsFit, fit_layered
from ..inversion.zogm import ZogmFit, fit_zogm
from ..layers.samples import FITTED_SAMPLES
from ..layers.tops import TOP_POINTS, TOPS, WELL_TIES
from ..sampling.profile import Profile
from ..units import check_density_contrast
from . import top_checks as checks
from .job import Interpretation, Job
from .rows import Rows, line_values, sample_rows
from .top_rows import section_rows, tie_rows
from .verdict import failed_row
from .well_columns import completed
from .well_ties import Tie, check_tie, tie_wells, usable


@dataclass(frozen=True)
class TopsJob(Job):
    """The tops under each line. The settings are those of `trace_formations`."""

    layers = (TOPS, TOP_POINTS, WELL_TIES, FITTED_SAMPLES)

    wells: Wells
    method: str = "layered"
    regional: str = "auto"
    tied: bool = True
    density_contrast: float | None = None
    density_model: str = "per-layer"
    basement_rule: str = "scaled"

    def __post_init__(self) -> None:
        check_choice("method", self.method, TOP_METHODS)
        check_choice("regional", self.regional, REGIONALS)
        check_choice("density model", self.density_model, DENSITY_MODELS)
        check_choice("basement rule", self.basement_rule, BASEMENT_RULES)
        check_density_contrast(self.density_contrast)

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            if profile.problem:
                raise InterpretationError(profile.problem)
            if self.wells.boreholes[0].point and not profile.has_positions:
                raise InterpretationError(
                    "The profile has no place on the map, so the wells need a column dist_m, not "
                    "x and y."
                )
            ties, assumed = completed(
                profile, tie_wells(profile, self.wells.boreholes), self.density_contrast
            )
            fit, used = self._fit(profile, usable(ties))
        except InterpretationError as error:
            failed = failed_row(TOPS, profile, self.method, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])

        labels = {**line_values(profile), "method": self.method}
        formations = {
            row: name
            for row, name in enumerate(self.wells.formations)
            if any(
                tie.borehole.present[row] or tie.well.thicknesses[row : row + 1].any()
                for tie in used
            )
        }
        if isinstance(fit, ZogmFit):
            verdict, flags = checks.check_zogm(fit, self.tied)
        else:
            verdict, flags = checks.check_layered(fit, [tie.well for tie in used], self.regional)
        verdict += assumed + checks.check_misfit(profile, fit)
        scale = float(np.mean([tie.well.basement for tie in usable(ties)]))
        rows: list[Rows] = []
        for tie in ties:
            is_used = any(tie is each for each in used)
            model = _tops_at(profile, fit, tie)
            blind = self._blind(profile, tie, ties) if is_used else model
            own = check_tie(profile, tie, is_used, blind, scale)
            if is_used or not tie.far:
                verdict += own
            columns = {"model_m": model, "blind_m": blind, "contrast": tie.well.contrasts}
            if isinstance(fit, ZogmFit) and is_used:
                columns.update(contrast=fit.contrasts, zogm_mgal=fit.effects)
            rows += tie_rows(
                tie, dict(enumerate(self.wells.formations)), {**labels, **own.values()}, columns
            )
        names = ", ".join(tie.name for tie in sorted(used, key=lambda tie: tie.well.position))
        curves = {"method": self.method, "reg_mgal": fit.regional, "fit_mgal": fit.fitted}
        rows = [*section_rows(profile, fit, formations, labels, names, verdict, flags), *rows]
        return Interpretation(profile, rows + sample_rows(profile, curves), {self.method: fit})

    def _fit(
        self, profile: Profile, ties: Sequence[Tie]
    ) -> tuple[LayeredFit | ZogmFit, Sequence[Tie]]:
        """The section, and the wells that it is tied to: for zogm, the nearest alone."""
        wells = [tie.well for tie in ties]
        if self.method == "layered":
            return fit_layered(profile.distance, profile.gravity, wells, self.regional), ties
        nearest = next(tie for tie in ties if tie.well.basement)
        trend: Array | float = 0.0
        if self.regional not in ("auto", "none"):
            trend = fit_layered(profile.distance, profile.gravity, wells, self.regional).regional
        fit = fit_zogm(
            profile.distance,
            profile.gravity - trend,
            nearest.well,
            tied=self.tied,
            density_contrast=self.density_contrast,
            density_model=self.density_model,
            basement_rule=self.basement_rule,
        )
        return replace(fit, regional=fit.regional + trend, fitted=fit.fitted + trend), [nearest]

    def _blind(self, profile: Profile, tie: Tie, ties: Sequence[Tie]) -> Array | None:
        """The tops at a well from the other near wells alone; None if there are none."""
        others = [other for other in ties if other is not tie and not other.far]
        if not any(other.well.basement for other in others):
            return None
        try:
            return _tops_at(profile, self._fit(profile, others)[0], tie)
        except InterpretationError:
            return np.full(len(tie.well.tops), np.nan)


def _tops_at(profile: Profile, fit: TopsFit, tie: Tie) -> Array:
    if isinstance(fit, LayeredFit):
        return fit.tops_at(tie.well.position)
    return np.array([np.interp(tie.well.position, profile.distance, top) for top in fit.tops])
