"""The job of fitting faults."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..choices import FAULT_METHODS, REGIONALS, check_choice
from ..errors import InputError, InterpretationError
from ..inversion.depth_dip import DepthDipFit, fit_depth_dip
from ..inversion.fault_joint import FaultFit, JointFaultFit, fit_fault, known_amplitude
from ..layers.faults import FAULTS, TRACES
from ..layers.samples import FITTED_SAMPLES
from ..sampling.profile import Profile
from . import fault_checks as checks
from .fault_location import FaultPlace, crossings, place_on_line, refit_on_map
from .fault_rows import fault_row
from .fault_traces import Pick, trace_rows
from .job import Interpretation, Job
from .line_checks import check_coverage, check_detection
from .rows import Rows, sample_rows
from .source_checks import WIDE_INTERVAL
from .verdict import Verdict, doubt, failed_row, metres, remark

#: A known origin that raises the RMS misfit by more than this factor is at odds with the gravity.
_AT_ODDS = 1.5


@dataclass(frozen=True)
class FaultJob(Job):
    """The fault under each line. The settings are those of `fit_faults`.

    `traces` holds the vertices of mapped faults, in the lines' CRS.
    """

    layers = (FAULTS, TRACES, FITTED_SAMPLES)

    method: str = "joint"
    regional: str = "auto"
    use_map: bool = True
    density_contrast: float | None = None
    thickness: float | None = None
    origin: float | None = None
    traces: Sequence[Array] = ()

    def __post_init__(self) -> None:
        check_choice("method", self.method, FAULT_METHODS)
        check_choice("regional", self.regional, REGIONALS)
        known_amplitude(self.density_contrast, self.thickness)
        if self.origin is not None and (len(self.traces) or not math.isfinite(self.origin)):
            raise InputError(
                "Give the origin either as a distance along the line or by mapped faults."
            )

    @property
    def _slab(self) -> dict[str, Any]:
        return {"density_contrast": self.density_contrast, "thickness": self.thickness}

    def interpret(self, profile: Profile) -> Interpretation:
        try:
            fit, place, verdict = self._fit(profile)
        except InterpretationError as error:
            failed = failed_row(FAULTS, profile, self.method, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])
        row = fault_row(profile, self.method, fit, place, verdict)
        curves = {"method": self.method, "reg_mgal": fit.regional, "fit_mgal": fit.fitted}
        picks = [Pick.of(profile, row)] if profile.has_positions else []
        return Interpretation(
            profile, [row, *sample_rows(profile, curves)], {self.method: fit}, picks
        )

    def join(self, links: Sequence[Any]) -> list[Rows]:
        return trace_rows(links)

    def _fit(self, profile: Profile) -> tuple[FaultFit, FaultPlace, Verdict]:
        if profile.problem:
            raise InterpretationError(profile.problem)
        free = fit_fault(profile.distance, profile.gravity, self.regional, **self._slab)
        origin, verdict = self._origin(profile, free)
        tied = origin if self.method == "joint" else None
        joint = free
        if tied is not None:
            joint = fit_fault(
                profile.distance, profile.gravity, self.regional, origin=tied, **self._slab
            )
            if joint.rmse > _AT_ODDS * free.rmse + 1e-3 * free.relief:
                verdict += doubt(
                    "The gravity fits much better without the given trace, with the slab's edge "
                    f"at {metres(free.fault.position_at(free.fault.upper))} along the line. It "
                    "may show another fault."
                )
        place = place_on_line(profile, joint.fault)
        if self.use_map and profile.surface:
            try:
                joint, place = refit_on_map(profile, joint, self.regional, tied, **self._slab)
            except InterpretationError as error:
                verdict += doubt(
                    f"The map could not be used, as {error}. Depths are too great if the line is "
                    "oblique to the fault."
                )

        if self.method == "joint":
            fit: FaultFit = joint
            verdict = (
                check_detection(joint.significance, "step") + verdict + checks.check_joint(joint)
            )
        else:
            fit, own = self._depth_dip(profile, free, origin)
            verdict += own + checks.check_depth_dip(fit, joint, place)
            verdict += _detected(joint)
            place = place_on_line(profile, fit.fault)
        verdict += check_coverage(profile, place.edge, fit.fault.upper, place.turn is not None)
        verdict += checks.check_misfit(fit, joint.relief)
        return fit, place, verdict + checks.check_slab(fit.fault, **self._slab)

    def _origin(self, profile: Profile, free: JointFaultFit) -> tuple[float | None, Verdict]:
        """Of several mapped faults, the one nearest to what the gravity shows."""
        if self.origin is not None:
            if not profile.distance[0] <= self.origin <= profile.distance[-1]:
                raise InterpretationError(
                    f"The origin, {metres(self.origin)}, is off the line, which runs from "
                    f"{metres(profile.distance[0])} to {metres(profile.distance[-1])}."
                )
            return self.origin, Verdict()
        if not len(self.traces):
            return None, Verdict()
        found = crossings(profile, self.traces)
        if not found:
            return None, remark(
                "No mapped fault crosses this line, so the origin comes from the gravity."
            )
        seen = free.fault.position_at(0.0 if free.angle_interval else free.fault.upper)
        return min(found, key=lambda distance: abs(distance - seen)), Verdict()

    def _depth_dip(
        self, profile: Profile, joint: JointFaultFit, origin: float | None
    ) -> tuple[DepthDipFit, Verdict]:
        verdict = Verdict()
        if origin is None:
            if joint.angle_interval is None:
                raise InterpretationError(
                    "The depth-dip method needs the origin, and the gravity does not show it. "
                    "Give mapped faults or the origin, or use the joint method."
                )
            origin = joint.fault.origin
            verdict += doubt(
                "No origin was given, so the joint fit's was taken. Give mapped faults, or the "
                "origin."
            )

        # The method needs the slab's own level, pi K, which a Bouguer map does not have.
        sizes = joint.amplitude_interval
        knows_level = sizes is not None and sizes[1] <= WIDE_INTERVAL * sizes[0]
        trend, order = joint.regional, joint.regional_order
        if self.regional == "none":
            verdict += remark("The level of the data is taken as the slab's own, pi K.")
        elif known_amplitude(**self._slab):
            verdict += remark("The level was set from the density contrast and the thickness.")
        elif knows_level:
            verdict += remark(
                "A Bouguer map's level is arbitrary, so the joint fit's level and regional were "
                "taken."
            )
        else:
            if self.regional == "auto":
                trend, order = np.zeros(len(trend)), -1
            verdict += doubt(
                "This method needs the slab's own level, but a Bouguer map's is arbitrary and "
                "these data do not fix it. Give the density contrast and the thickness."
            )
        fit = fit_depth_dip(profile.distance, profile.gravity - trend, origin)
        return replace(
            fit, regional_order=order, regional=trend, fitted=fit.fitted + trend
        ), verdict


def _detected(joint: JointFaultFit) -> Verdict:
    """The published method is given its origin, so a weak anomaly is a doubt and not a failure."""
    try:
        return check_detection(joint.significance, "step")
    except InterpretationError as error:
        return doubt(str(error))
