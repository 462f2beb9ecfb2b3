"""The job of computing and fitting a drawn section."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...choices import regional_order
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Wells
from ...interruption import stage
from ...inversion.blocks.block import Block, Ground, first_fault
from ...inversion.blocks.fit import fit_blocks
from ...inversion.blocks.forward import blocks_gravity
from ...layers.bodies import BLOCKS
from ...layers.schema import FAILED
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ..shared.frame import Frame
from ..shared.job import Interpretation, Job
from ..shared.log import Log
from ..shared.rows import Rows, line_values, sample_rows
from ..shared.verdict import Verdict, doubt, failed_row, remark
from ..tops.rows import tie_rows
from ..tops.well_ties import take_wells, tie_wells
from .settings import METHOD, MODEL_JOB
from .stored import Drawing, block_row, with_length

_POOR_FIT = 0.05  # RMS misfit over the range of the gravity


@dataclass(frozen=True)
class ModelJob(Job):
    """The settings are those of `model_sections`. Its fit is the list of blocks."""

    type = MODEL_JOB

    model: Drawing
    fit: str = "none"
    strike_length: float | None = None
    regional: str = "auto"
    regional_start: float | None = None
    regional_end: float | None = None
    wells: Wells | None = None
    observation_height: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.regional_start is None) != (self.regional_end is None):
            raise InputError("A regional that is set by hand needs its value at both ends.")

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = dict(values)
        if values.get("model") is None:
            raise InputError("Choose a model: a layer of blocks, or a file for gmt talwani2d.")
        wells = take_wells(values, crs, projector, log)
        return cls(
            **{**values, "model": values["model"].in_crs(crs, projector, log), "wells": wells}
        )

    def idle_reasons(self) -> dict[str, str]:
        blocks, records, reasons = self.model.blocks, self.model.records, {}
        reaches = [(each.left, each.right) for each in blocks]
        reaches += [(each.get("left_m"), each.get("right_m")) for each in records]
        if (None, None) not in reaches:
            reasons["strike_length"] = "on blocks that have their own reach"
        is_free = any(each.free or each.is_contrast_free for each in blocks)
        if self.fit == "freed" and not (is_free or any(each.get("freed") for each in records)):
            reasons["fit"] = "on a model in which nothing is freed"
        return reasons

    @property
    def ignores_errors(self) -> bool:
        return True

    @property
    def order(self) -> int:
        """Of the regional that is fitted."""
        order = regional_order(self.regional) if self.regional_start is None else -1
        return 1 if order is None else order

    def regional_under(self, ground: Ground, left: Array) -> Array:
        """`left` is the observed gravity less the blocks'."""
        share = (ground.along - ground.along[0]) / np.ptp(ground.along)
        if self.regional_start is not None and self.regional_end is not None:
            return self.regional_start + share * (self.regional_end - self.regional_start)
        terms, known = np.vander(2 * share - 1, self.order + 1), np.isfinite(left)
        if self.order < 0:
            return 0 * share
        return terms @ np.linalg.lstsq(terms[known], left[known], rcond=None)[0]

    def stations_over(self, profile: Profile, ground: Ground) -> Ground:
        """Where the gravity was observed: at a table's heights, on one level, or on the ground."""
        if profile.heights is not None:
            return Ground(ground.along, -profile.heights)
        if self.observation_height is None:
            return ground
        return Ground(ground.along, np.minimum(ground.z, -self.observation_height))

    def interpret(self, profile: Profile) -> Interpretation:
        # Without a DEM, stations that were not flown show where the ground is.
        on_stations = (
            not profile.dem and profile.heights is not None and self.observation_height is None
        )
        by_elevation = bool(profile.dem) or on_stations
        try:
            ground, verdict = ground_under(profile)
            drawn = self.model.under(profile, on_stations)
        except InterpretationError as error:
            failed = failed_row(BLOCKS, profile, METHOD.name, str(error))
            return Interpretation(profile, [failed, *sample_rows(profile, {})])
        blocks = [with_length(each, self.strike_length) for each in drawn]
        stations = self.stations_over(profile, ground)
        if on_stations:
            ground = stations
            verdict += remark(
                "The ground is at the table's heights, and the model's z is from their datum.",
                is_essential=True,
            )
        verdict += Frame.of_line(profile, self.observation_height).check_level()
        verdict = self.model.doubts_under(ground, by_elevation) + verdict
        labels = {**line_values(profile), "method": METHOD.name}
        curves: dict[str, Any] = {"ground_m": -ground.z} if by_elevation else {}
        wells = list(self._well_rows(profile, labels))
        try:
            fault = first_fault(blocks, ground)
            if "above the ground" in fault and not by_elevation:
                fault += " If it was drawn on a DEM, give that."
            if fault:
                raise InterpretationError(fault)
            with stage(0.0, 0.0):  # the number of a fit's steps is not known beforehand
                blocks = self._fitted(blocks, ground, stations, profile.gravity)
        except InterpretationError as error:  # the blocks are written all the same
            labels.update(status=FAILED, note=str(error))
        else:
            own = blocks_gravity(blocks, stations)
            regional = self.regional_under(ground, profile.gravity - own)
            rmse = float(np.sqrt(np.nanmean((profile.gravity - own - regional) ** 2)))
            labels.update((verdict + _judge(profile.gravity, rmse)).values(), rmse_mgal=rmse)
            curves.update(method=METHOD.name, reg_mgal=regional, fit_mgal=regional + own)
        rows = [block_row(each, profile, ground, labels) for each in blocks]
        return Interpretation(
            profile, [*rows, *wells, *sample_rows(profile, curves)], {METHOD.name: blocks}
        )

    def _fitted(
        self, blocks: Sequence[Block], ground: Ground, stations: Ground, gravity: Array
    ) -> list[Block]:
        if self.fit == "none" or not blocks:
            return list(blocks)
        loose = list(blocks)
        if self.fit != "freed":
            moves, changes = self.fit != "contrasts", self.fit != "vertices"
            loose = [
                replace(
                    each,
                    free=frozenset(range(len(each.vertices) if moves else 0)),
                    is_contrast_free=changes,
                )
                for each in blocks
            ]
        if self.order < 0:
            gravity = gravity - self.regional_under(ground, gravity)
        found = fit_blocks(loose, ground, gravity, self.order, stations)
        return [
            replace(old, vertices=new.vertices, contrast=new.contrast)
            for old, new in zip(blocks, found)
        ]

    def _well_rows(self, profile: Profile, labels: Mapping[str, Any]) -> Iterator[Rows]:
        if self.wells and (profile.has_positions or not self.wells.boreholes[0].point):
            for tie in (each for each in tie_wells(profile, self.wells.boreholes) if not each.far):
                place = {"dist_m": tie.well.position, "offset_m": tie.offset, "status": "ok"}
                yield from tie_rows(
                    tie.borehole, tie.point, self.wells.formations, {**labels, **place}, {}
                )


def ground_under(profile: Profile) -> tuple[Ground, Verdict]:
    """Without a DEM it is level, at 0."""
    if profile.problem or np.isfinite(profile.gravity).sum() < 2:
        raise InterpretationError(
            profile.problem or "The line has fewer than two samples of gravity."
        )
    height = profile.dem.at(profile.points) if profile.dem else np.zeros(len(profile.distance))
    known, verdict = np.isfinite(height), Verdict()
    if not known.any():
        raise InterpretationError("The DEM has no value along this line. Use one that covers it.")
    if not known.all():
        verdict = doubt(
            "The DEM has gaps here, which were bridged.", "Use a DEM that covers the line."
        )
    return Ground(
        profile.distance, -np.interp(profile.distance, profile.distance[known], height[known])
    ), verdict


def _judge(gravity: Array, rmse: float) -> Verdict:
    spread = float(np.nanmax(gravity) - np.nanmin(gravity))
    if rmse > _POOR_FIT * spread:
        by = f" by {rmse / spread:.0%} of its range" if spread else ""
        return doubt(f"The model misses the gravity{by}.", "Edit it, or fit it.")
    return remark("Gravity allows this model, and many others too.")
